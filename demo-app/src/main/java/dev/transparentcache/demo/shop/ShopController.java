package dev.transparentcache.demo.shop;

import dev.transparentcache.web.CachedResponse;
import java.util.Optional;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Controller;
import org.springframework.ui.Model;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.server.ResponseStatusException;

@Controller
class ShopController {
  private static final int MAX_PAGE = 10_000;
  private static final int MAX_NAME = 60;
  private static final int MAX_TEXT = 1000;
  private static final int MAX_COPIES = 99;

  private final Catalog catalog;
  private final Sales sales;

  ShopController(Catalog catalog, Sales sales) {
    this.catalog = catalog;
    this.sales = sales;
  }

  @GetMapping("/")
  @CachedResponse
  String browse(
      @RequestParam(defaultValue = "Adventure") String genre,
      @RequestParam(defaultValue = "1") int page,
      Model model) {
    model.addAttribute("genre", genre);
    model.addAttribute(
        "listing", catalog.browse(text("genre", genre, MAX_NAME), number("page", page, MAX_PAGE)));
    return "listing";
  }

  @GetMapping("/search")
  @CachedResponse
  String search(
      @RequestParam(defaultValue = "") String q,
      @RequestParam(defaultValue = "1") int page,
      Model model) {
    if (q.isBlank()) {
      return "redirect:/";
    }
    String words = text("search", q, MAX_NAME);
    model.addAttribute("q", words);
    model.addAttribute("listing", catalog.search(words, number("page", page, MAX_PAGE)));
    return "listing";
  }

  @GetMapping("/books/{id}")
  @CachedResponse
  String book(@PathVariable long id, Model model) {
    model.addAttribute("page", found("book", catalog.book(id)));
    return "book";
  }

  @PostMapping("/books/{id}/reviews")
  String review(
      @PathVariable long id,
      @RequestParam String reader,
      @RequestParam int stars,
      @RequestParam String body) {
    sales.review(
        found("book", catalog.details(id)).id(),
        text("name", reader, MAX_NAME),
        number("rating", stars, 5),
        text("review", body, MAX_TEXT));
    return "redirect:/books/{id}";
  }

  @GetMapping("/books/{id}/checkout")
  String checkout(@PathVariable long id, Model model) {
    model.addAttribute("book", found("book", catalog.details(id)));
    return "checkout";
  }

  @PostMapping("/books/{id}/checkout")
  String buy(@PathVariable long id, @RequestParam String customer, @RequestParam int copies) {
    long order =
        sales
            .buy(
                found("book", catalog.details(id)).id(),
                text("name", customer, MAX_NAME),
                number("quantity", copies, MAX_COPIES))
            .orElseThrow(
                () ->
                    new ResponseStatusException(
                        HttpStatus.CONFLICT, "We do not have that many copies."));
    return "redirect:/orders/" + order;
  }

  @GetMapping("/orders/{id}")
  String order(@PathVariable long id, Model model) {
    model.addAttribute("order", found("order", sales.receipt(id)));
    return "order";
  }

  private static <T> T found(String what, Optional<T> value) {
    return value.orElseThrow(
        () -> new ResponseStatusException(HttpStatus.NOT_FOUND, "There is no such " + what + "."));
  }

  private static String text(String what, String typed, int longest) {
    // PostgreSQL's text cannot hold NUL, and a browser counts a line break as one character.
    String text = typed.replace("\0", "").replace("\r\n", "\n").strip();
    if (text.isEmpty() || text.length() > longest) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, "The " + what + " must have 1 to " + longest + " characters.");
    }
    return text;
  }

  private static int number(String what, int typed, int highest) {
    if (typed < 1 || typed > highest) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, "The " + what + " must be from 1 to " + highest + ".");
    }
    return typed;
  }
}
