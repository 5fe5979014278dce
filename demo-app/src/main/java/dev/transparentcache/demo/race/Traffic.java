package dev.transparentcache.demo.race;

import dev.transparentcache.demo.shop.Catalog;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Generates visits from a fixed seed. A few books get most of them, to read and to write. */
final class Traffic {
  /** As in the seed data. */
  private static final int BOOKS = 3000;

  private static final int AUTHORS = 300;
  private static final int PAGES = 20;
  private static final List<String> GENRES =
      List.of(
          "Adventure", "History", "Mystery", "Nature", "Poetry", "Romance", "Science", "Travel");
  private static final List<String> SEARCHES =
      List.of("garden", "winter", "harbour", "silent", "atlas", "lantern", "river", "glass");

  private final Random random = new Random(1);
  private final Rules rules;

  sealed interface Visit {}

  /** Its result is all that the page would show. */
  record Read(Function<Catalog, Object> page) implements Visit {}

  record Write(Consumer<Contender> action) implements Visit {}

  Traffic(Rules rules) {
    this.rules = rules;
  }

  List<Visit> next(int visits) {
    return Stream.<Visit>generate(
            () -> random.nextInt(100) < rules.writePercent() ? write() : read())
        .limit(visits)
        .toList();
  }

  private Read read() {
    int kind = random.nextInt(10);
    if (kind < 6) {
      int book = popular(BOOKS);
      return new Read(catalog -> catalog.book(book));
    } else if (kind < 9) {
      String genre = GENRES.get(random.nextInt(GENRES.size()));
      int page = popular(PAGES);
      return new Read(catalog -> catalog.browse(genre, page));
    }
    String words = SEARCHES.get(popular(SEARCHES.size()) - 1);
    return new Read(catalog -> catalog.search(words, 1));
  }

  private Write write() {
    int book = popular(BOOKS);
    int kind = random.nextInt(rules.outsideWrites() ? 10 : 8);
    if (kind < 4) {
      return new Write(shop -> shop.sales().buy(book, "A generated customer", 1));
    } else if (kind < 8) {
      int stars = 1 + random.nextInt(5);
      return new Write(shop -> shop.sales().review(book, "A generated reader", stars, "Read it."));
    } else if (kind < 9) {
      return new Write(
          shop ->
              shop.jdbc()
                  .update(
                      "update book set price = price + 0.01, stock = stock + 10 where id = ?",
                      book));
    }
    int author = popular(AUTHORS);
    String biography = "Revision " + random.nextInt(1_000_000);
    return new Write(
        shop ->
            shop.jdbc().update("update author set biography = ? where id = ?", biography, author));
  }

  /** From 1 to n, with a chance of about 1/k for k, as in Zipf's law. */
  private int popular(int n) {
    return (int) Math.pow(n + 1, random.nextDouble());
  }
}
