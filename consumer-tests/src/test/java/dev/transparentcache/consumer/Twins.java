package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** The garage with the cache and without, on databases that are kept alike. */
final class Twins implements AutoCloseable {
  /** The writer that the applications know nothing of, as PostgreSQL's log names it. */
  static final String OUTSIDER = "outsider";

  final String cachedUrl;
  final String plainUrl;
  final Running cached;
  final Running plain;
  private final Random random = new Random(7);
  private int visits;

  Twins(Supplier<String> databases) {
    cachedUrl = databases.get();
    plainUrl = databases.get();
    cached = Running.garage(new SpringApplicationBuilder(), cachedUrl);
    plain =
        Running.garage(
            new SpringApplicationBuilder(),
            plainUrl,
            "spring.jpa.properties.hibernate.cache.use_second_level_cache=false",
            "spring.jpa.properties.hibernate.cache.region.factory_class=org.hibernate.cache.internal.NoCachingRegionFactory");
  }

  /**
   * Gives both the next request and compares the responses. Before one in 100, an outsider writes.
   */
  void visit() throws InterruptedException {
    visit((side, nanos) -> {});
  }

  /** Tells how long each took. */
  void visit(ObjLongConsumer<Running> timer) throws InterruptedException {
    if (random.nextInt(100) == 0) {
      String sql = outsideWrite();
      Stream.of(plainUrl, cachedUrl)
          .forEach(url -> Databases.execute(url + "?ApplicationName=" + OUTSIDER, sql));
      // The promised bound, and no help from the API.
      Thread.sleep(100);
    }
    boolean writes = random.nextInt(100) < 5;
    String method = writes ? "POST" : "GET";
    String path = writes ? write() : read();
    Map<Running, String> responses = new HashMap<>();
    // Whoever goes first warms the processor's caches for the other.
    for (Running side : ++visits % 2 == 0 ? List.of(cached, plain) : List.of(plain, cached)) {
      long start = System.nanoTime();
      responses.put(side, side.request(method, path));
      timer.accept(side, System.nanoTime() - start);
    }
    assertThat(responses.get(cached)).as("%s %s", method, path).isEqualTo(responses.get(plain));
  }

  @Override
  public void close() {
    try (plain) {
      cached.close();
    }
  }

  private String read() {
    int kind = random.nextInt(100);
    if (kind < 45) {
      return "/customers/" + popular(GarageData.CUSTOMERS);
    } else if (kind < 75) {
      return "/customers?surname="
          + GarageData.surname(random).substring(0, random.nextInt(3))
          + "&page="
          + (popular(3) - 1);
    } else if (kind < 85) {
      return "/mechanics?page=" + random.nextInt(2);
    } else if (kind < 93) {
      return "/customers/" + popular(GarageData.CUSTOMERS) + "/edit";
    }
    return "/vehicles/" + popular(GarageData.VEHICLES) + "/repairs/new";
  }

  private String write() {
    return random.nextBoolean()
        ? "/customers/" + popular(GarageData.CUSTOMERS) + "/edit?phone=" + random.nextInt(1_000_000)
        : "/vehicles/"
            + popular(GarageData.VEHICLES)
            + "/repairs/new?done=2024-05-06&task=service&mechanic="
            + popular(GarageData.MECHANICS);
  }

  private String outsideWrite() {
    int customer = popular(GarageData.CUSTOMERS);
    return switch (random.nextInt(5)) {
      case 0 ->
          "update customer set surname = '"
              + GarageData.surname(random)
              + "', version = version + 1 where id = "
              + customer;
      case 1 ->
          "update customer set town = 'Town " + random.nextInt(99) + "' where id = " + customer;
      case 2 ->
          "update vehicle set customer_id = "
              + customer
              + " where id = "
              + popular(GarageData.VEHICLES);
      case 3 -> "delete from repair where vehicle_id = " + popular(GarageData.VEHICLES);
      default ->
          "update mechanic set name = 'Mechanic "
              + random.nextInt(99)
              + "' where id = "
              + popular(GarageData.MECHANICS);
    };
  }

  /** From 1 to n, with a chance of about 1/k for k, as in Zipf's law. */
  private int popular(int n) {
    return (int) Math.pow(n + 1, random.nextDouble());
  }
}
