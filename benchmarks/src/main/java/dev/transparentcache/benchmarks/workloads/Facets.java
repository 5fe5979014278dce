package dev.transparentcache.benchmarks.workloads;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.hibernate.Session;

/**
 * Visits to a category, each of which filters, sorts and pages through its products a few times.
 */
public final class Facets implements Workload {
  private static final int PER_CATEGORY = 200;
  private static final int BRANDS = 8;
  private static final int MAX_PRICE = 5000;
  private static final int PAGE = 20;
  private static final int STEPS = 5;
  private static final int WRITE_PERCENT = 5;
  private static final String SHOWN =
      "select id, title, brand, price, rating, stock from Product where category = ?1";

  private final int products;
  private final boolean listsCategories;
  private final Zipfian popularCategories;

  @Entity(name = "Product")
  static class Product {
    @Id int id;
    int code;
    int category;
    String title = "";
    int brand;
    int price;
    int rating;
    int stock;
  }

  /**
   * With {@code listsCategories}, a visit begins by reading its whole category. Otherwise it reads
   * only pages.
   */
  public Facets(int products, boolean listsCategories) {
    this.products = products;
    this.listsCategories = listsCategories;
    this.popularCategories = new Zipfian(products / PER_CATEGORY);
  }

  @Override
  public String name() {
    return listsCategories
        ? "Each visit begins with the whole category"
        : "Nothing but pages and their counts";
  }

  @Override
  public List<Class<?>> entities() {
    return List.of(Product.class);
  }

  @Override
  public String loadSql() {
    return """
    insert into product (id, code, category, title, brand, price, rating, stock)
      select i, -i, i / %d, md5(i::text), floor(random() * %d), floor(random() * %d), 1 + i %% 5, 100
      from generate_series(0, %d) i;
    create index on product (category);
    create index on product (code);
    """
        .formatted(PER_CATEGORY, BRANDS, MAX_PRICE, products - 1);
  }

  @Override
  public int traceLength() {
    return products / 10;
  }

  @Override
  public Operation next(RandomGenerator random) {
    int category = popularCategories.next(random);
    if (random.nextInt(100) < WRITE_PERCENT) {
      int id = category * PER_CATEGORY + random.nextInt(PER_CATEGORY);
      return Operation.write(
          session ->
              session
                  .createMutationQuery(
                      "update Product set stock = stock - 1, price = price + 1 where id = ?1")
                  .setParameter(1, id)
                  .executeUpdate());
    }
    long seed = random.nextLong();
    return Operation.read(
        (session, queries) -> {
          RandomGenerator choices = new SplittableRandom(seed);
          if (listsCategories) {
            queries.list(session, Object[].class, SHOWN + " order by id", 0, category);
          }
          for (int step = 0; step < STEPS; step++) {
            refine(session, queries, category, choices);
          }
        });
  }

  /** A page and its count. Prices move in steps of 250. */
  private static void refine(
      Session session, Queries queries, int category, RandomGenerator random) {
    List<Object> values = new ArrayList<>(List.of(category));
    StringBuilder filter = new StringBuilder();
    Map<String, Integer> choices = new LinkedHashMap<>();
    choices.put(" and brand = ?", random.nextInt(BRANDS));
    choices.put(" and price <= ?", 250 * (1 + random.nextInt(MAX_PRICE / 250)));
    choices.put(" and rating >= ?", 2 + random.nextInt(4));
    choices.forEach(
        (condition, value) -> {
          if (random.nextBoolean()) {
            values.add(value);
            filter.append(condition).append(values.size());
          }
        });
    queries.list(
        session,
        Long.class,
        "select count(*) from Product where category = ?1" + filter,
        0,
        values.toArray());
    String order = List.of("price", "price desc", "rating desc").get(random.nextInt(3));
    values.add(PAGE * (random.nextInt(4) / 3));
    queries.list(
        session,
        Object[].class,
        SHOWN + filter + " order by " + order + ", id limit " + PAGE + " offset ?" + values.size(),
        0,
        values.toArray());
  }
}
