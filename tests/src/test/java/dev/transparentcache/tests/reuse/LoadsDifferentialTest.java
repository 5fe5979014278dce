package dev.transparentcache.tests.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Lookup;
import dev.transparentcache.tests.support.Warnings;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Random pages, multi-loads and joins under random writes; every answer must equal the uncached
 * one.
 */
class LoadsDifferentialTest {
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int READS = Integer.getInteger("differential.loads", 400);

  private final Random random = new Random(SEED);

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void everyAnswerEqualsTheUncachedOne(int batchSize) {
    try (Warnings warnings = new Warnings();
        App app =
            Market.builder()
                .option("reuse_rows", "always")
                .set("hibernate.default_batch_fetch_size", batchSize)
                .start()) {
      Market.stock(app);
      for (int read = 0; read < READS; read++) {
        if (read % 40 == 0) {
          Market.forget(app);
        } else if (random.nextInt(5) == 0) {
          app.write(write());
        }
        next(app).assertFresh();
      }
      Stream.of("covered", "completed", batchSize == 1 ? "prefetched" : "covered")
          .forEach(way -> assertThat(app.reuses(way)).as(way).isPositive());
      assertThat(warnings.messages()).isEmpty();
    }
  }

  private Lookup<?, ?, ?> next(App app) {
    int first = random.nextInt(8);
    String kind = random.nextBoolean() ? "left" : "inner";
    return switch (random.nextInt(6)) {
      case 0, 1 ->
          new Load(
              app,
              session ->
                  session
                      .createQuery("from Customer order by id", Market.Customer.class)
                      .setFirstResult(first)
                      .setMaxResults(3)
                      .list()
                      .stream()
                      .flatMap(customer -> customer.orders.stream())
                      .map(
                          order ->
                              order
                                  + " "
                                  + order.lines.stream()
                                      .map(line -> line + " " + line.product)
                                      .toList())
                      .toList());
      case 2 -> Market.products(app, random.ints(4, 1, 45).boxed().toArray(Integer[]::new));
      case 3 ->
          app.hql(
              "select c.name, o.note, l.quantity from Customer c "
                  + kind
                  + " join c.orders o left join o.lines l on l.quantity > ?2"
                  + " where c.id = ?1",
              1 + first,
              random.nextInt(3));
      case 4 ->
          app.hql(
              "select o.id, p.price from Purchase o "
                  + kind
                  + " join o.lines l "
                  + kind
                  + " join l.product p where o.customer.id in (?1, ?2) and (p.stock is null or"
                  + " p.stock > l.quantity)",
              1 + first,
              2 + first);
      default ->
          app.hql(
              "select count(*) from Purchase o join o.customer c where c.id = ?1 and c.name <>"
                  + " o.note",
              1 + first);
    };
  }

  private String write() {
    int order = 4 + random.nextInt(20);
    int product = 1 + random.nextInt(40);
    return switch (random.nextInt(6)) {
      case 0 ->
          "update purchase set customer_id = nullif("
              + random.nextInt(11)
              + ", 0) where id = "
              + order;
      case 1 ->
          "update purchase set note = chr("
              + (65 + random.nextInt(2) * 32 + random.nextInt(3))
              + ") where id = "
              + order;
      case 2 ->
          "update line set purchase_id = " + order + " where id = " + (8 + random.nextInt(40));
      case 3 ->
          "update line set product_id = nullif("
              + product
              + ", 1), quantity = "
              + random.nextInt(4)
              + " where id = "
              + 2 * order;
      case 4 ->
          "update product set stock = nullif("
              + random.nextInt(5)
              + ", 0), price = price + 1 where id = "
              + product;
      default -> "update customer set name = name || '.' where id = " + (1 + random.nextInt(10));
    };
  }
}
