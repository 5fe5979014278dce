package dev.transparentcache.demo.shop;

import dev.transparentcache.demo.shop.Views.Card;
import dev.transparentcache.demo.shop.Views.Seller;
import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.web.CachedResponse;
import dev.transparentcache.web.CachedResponse.Audience;
import dev.transparentcache.web.ChangeEvents;
import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/** What the live page fetches. */
@RestController
@RequestMapping("/api/live")
class LiveController {
  private final Catalog catalog;
  private final Sales sales;
  private final TransparentCache cache;
  private final ChangeEvents events;

  LiveController(Catalog catalog, Sales sales, TransparentCache cache, ChangeEvents events) {
    this.catalog = catalog;
    this.sales = sales;
    this.cache = cache;
    this.events = events;
  }

  @GetMapping("/genres")
  @CachedResponse(Audience.BROWSERS)
  List<Books.Genre> genres() {
    return catalog.genres();
  }

  @GetMapping("/shelf")
  @CachedResponse(Audience.BROWSERS)
  List<Card> shelf(@RequestParam String genre) {
    return catalog.shelf(genre.replace("\0", ""));
  }

  @PostMapping("/books/{id}/discount")
  void discount(@PathVariable long id) {
    sales.discount(id);
  }

  @GetMapping("/bestsellers")
  SseEmitter bestsellers() {
    return events.of(cache.subscribe(catalog::bestsellers, Seller::id));
  }
}
