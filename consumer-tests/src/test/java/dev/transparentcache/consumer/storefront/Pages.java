package dev.transparentcache.consumer.storefront;

import dev.transparentcache.consumer.library.Book;
import dev.transparentcache.consumer.library.Books;
import dev.transparentcache.web.CachedResponse;
import dev.transparentcache.web.CachedResponse.Audience;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.web.bind.annotation.CookieValue;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Handlers that show one book's title, each in its own way. */
@RestController
@RequestMapping("/shop")
@CachedResponse
public class Pages {
  private final Books books;
  private final AtomicInteger runs = new AtomicInteger();
  private final AtomicBoolean open = new AtomicBoolean(true);

  public record Line(long id, String title) {}

  Pages(Books books) {
    this.books = books;
  }

  public int runs() {
    return runs.get();
  }

  public AtomicBoolean open() {
    return open;
  }

  @GetMapping({"/plain/{id}", "/members/{id}", "/gated/{id}"})
  public ResponseEntity<Line> plain(@PathVariable long id) {
    return ResponseEntity.ok().header("X-Shelf", "a", "b").body(new Line(id, title(id)));
  }

  @GetMapping("/proxies/{id}")
  @CachedResponse(Audience.PROXIES)
  public String forProxies(@PathVariable long id) {
    // No other test changes this statement's results, so their lifetime is the longest.
    return books.titleOf(id);
  }

  @GetMapping("/browsers/{id}")
  @CachedResponse(Audience.BROWSERS)
  public String forBrowsers(@PathVariable long id, java.security.Principal user) {
    return title(id) + (user == null ? "" : " for " + user.getName());
  }

  @GetMapping("/varied/{id}")
  public String varied(
      @PathVariable long id,
      @RequestHeader(name = "X-Currency", defaultValue = "EUR") String currency,
      @CookieValue(name = "theme", defaultValue = "light") String theme,
      Locale locale) {
    return String.join(" ", title(id), currency, theme, locale.getLanguage());
  }

  @GetMapping("/personal/{how}")
  @CachedResponse(Audience.BROWSERS)
  public String personal(
      @PathVariable String how, HttpServletRequest request, HttpServletResponse response) {
    switch (how) {
      case "cookie" -> response.addCookie(new Cookie("visit", "1"));
      case "session" -> request.getSession();
      case "attribute" -> request.getAttribute("customer");
      case "address" -> request.getRemoteAddr();
      case "headers" -> request.getHeaderNames();
      case "star" -> response.setHeader("Vary", "*");
      case "no-store" -> response.setHeader("Cache-Control", "no-store");
      default -> ((CsrfToken) request.getAttribute(CsrfToken.class.getName())).getToken();
    }
    return title(1);
  }

  @GetMapping("/secured/{id}")
  @PreAuthorize("this.open().get()")
  public String secured(@PathVariable long id) {
    return title(id);
  }

  @GetMapping("/later/{id}")
  public Callable<String> later(@PathVariable long id) {
    return () -> title(id);
  }

  private String title(long id) {
    runs.incrementAndGet();
    return books
        .findById(id)
        .map(Book::getTitle)
        .orElseThrow(() -> new ResponseStatusException(HttpStatus.NOT_FOUND));
  }
}
