package dev.transparentcache.consumer.storefront;

import dev.transparentcache.consumer.library.Books;
import dev.transparentcache.web.CachedResponse;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.time.DayOfWeek;
import java.time.ZonedDateTime;
import java.util.Map;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** The storefront, with a filter that knows some of its callers. */
@Configuration(proxyBeanMethods = false)
@Import({Storefront.class, Edges.Handlers.class, Edges.Service.class})
public class Edges {
  private static final ThreadLocal<Object> CUSTOMER = new ThreadLocal<>();
  private static final String CERTIFICATE = "jakarta.servlet.request.X509Certificate";

  @Bean
  FilterRegistrationBean<Filter> members() {
    FilterRegistrationBean<Filter> filter =
        new FilterRegistrationBean<>(
            (request, response, chain) -> {
              HttpServletRequest http = (HttpServletRequest) request;
              request.setAttribute("member", http.getHeader("X-Member"));
              request.setAttribute(CERTIFICATE, http.getHeader("X-Subject"));
              chain.doFilter(request, response);
            });
    filter.setOrder(0);
    return filter;
  }

  @Bean
  WebMvcConfigurer interceptors() {
    return new WebMvcConfigurer() {
      @Override
      public void addInterceptors(InterceptorRegistry registry) {
        registry
            .addInterceptor(
                new HandlerInterceptor() {
                  @Override
                  public boolean preHandle(
                      HttpServletRequest request, HttpServletResponse response, Object handler) {
                    CUSTOMER.set(request.getAttribute(CERTIFICATE));
                    return true;
                  }
                })
            .addPathPatterns("/edge/certificate");
      }
    };
  }

  public static class Service {
    public record Card(
        String title, DayOfWeek day, ZonedDateTime at, Map<String, Integer> prices) {}

    private final Books books;

    Service(Books books) {
      this.books = books;
    }

    @Cacheable("cards")
    public Page<Card> cards(Pageable page) {
      return books
          .findByGenre("novel", page)
          .map(
              book ->
                  new Card(
                      book.getTitle(),
                      DayOfWeek.MONDAY,
                      ZonedDateTime.parse("2020-01-01T00:00Z"),
                      Map.of("EUR", book.getPrice())));
    }
  }

  @RestController
  static class Handlers {
    private final Books books;

    Handlers(Books books) {
      this.books = books;
    }

    @GetMapping("/edge/optional")
    @CachedResponse
    String optional(@RequestAttribute(name = "member", required = false) String member) {
      return title() + " for " + (member == null ? "a guest" : member);
    }

    @GetMapping("/edge/certificate")
    @CachedResponse
    String certificate() {
      return title() + " for " + CUSTOMER.get();
    }

    @GetMapping("/edge/resource")
    @CachedResponse
    ResponseEntity<Resource> resource() {
      return ResponseEntity.ok()
          .contentType(MediaType.IMAGE_PNG)
          .body(new ByteArrayResource(title().getBytes(StandardCharsets.UTF_8)));
    }

    @GetMapping("/edge/entity")
    @CachedResponse
    ResponseEntity<Map<String, String>> entity() {
      return ResponseEntity.ok(Map.of("title", title()));
    }

    @GetMapping("/edge/writer")
    @CachedResponse
    void writer(HttpServletResponse response) throws IOException {
      plainWriter(response);
    }

    @GetMapping("/edge/plain-writer")
    void plainWriter(HttpServletResponse response) throws IOException {
      PrintWriter out = response.getWriter();
      response.setContentType("text/csv;charset=UTF-8");
      out.write(title() + " caf\u00e9");
    }

    private String title() {
      return books.findById(1L).orElseThrow().getTitle();
    }
  }
}
