package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.consumer.garage.Mechanic;
import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.hibernate.TransparentCache.Counts;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.LockModeType;
import java.util.List;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ClassUtils;

/** An application with no cache annotation, and what its operator can see without writing code. */
class GarageTest {
  private static final int REQUESTS = 1000;

  private static Twins twins;

  @BeforeAll
  static void startAndVisit() throws InterruptedException {
    twins = new Twins(Databases::create);
    for (int i = 0; i < REQUESTS; i++) {
      twins.visit();
    }
  }

  @AfterAll
  static void stop() {
    twins.close();
  }

  @Test
  void mostSelectsHitWhileEveryResponseEqualsTheUncachedOne() {
    Counts counts = twins.cached.cache().health().counts();
    assertThat(counts.hits())
        .as(twins.cached.cache().report())
        .isGreaterThan(3 * (counts.misses() + counts.bypasses()));
    assertThat(counts.evictions().get(Cause.ROW_CHANGED)).isPositive();
  }

  @Test
  void theMetersCountEverySelect() {
    Statistics statistics =
        twins.plain.bean(EntityManagerFactory.class).unwrap(SessionFactory.class).getStatistics();
    statistics.setStatisticsEnabled(true);
    double before = lookups();
    for (String page :
        List.of("/customers/199", "/customers?surname=Ha&page=0", "/mechanics?page=1")) {
      twins.cached.request("GET", page);
      twins.plain.request("GET", page);
    }
    assertThat(lookups() - before)
        .isGreaterThan(6)
        .isEqualTo((double) statistics.getPrepareStatementCount());
    assertThat(meters().get("transparent.cache.time.saved").functionCounter().count()).isPositive();
  }

  @Test
  void everyMeterHasTheTagsOfMicrometersCacheMeters() {
    assertThat(meters().getMeters())
        .filteredOn(meter -> meter.getId().getName().contains("cache"))
        .isNotEmpty()
        .allSatisfy(
            meter ->
                assertThat(meter.getId().getTags())
                    .extracting(tag -> tag.getKey())
                    .contains("name", "cache"));
  }

  @Test
  void theEndpointIsOffTheWebUntilExposed() {
    assertThat(twins.cached.send("GET", "/actuator/transparentcache").statusCode()).isEqualTo(404);

    try (Running exposed =
        Running.garage(
            new SpringApplicationBuilder(),
            Databases.create(),
            "management.endpoints.web.exposure.include=transparentcache")) {
      for (int i = 0; i < 3; i++) {
        exposed.request("GET", "/customers?surname=Secretive&page=0");
      }
      exposed
          .bean(TransactionTemplate.class)
          .executeWithoutResult(
              transaction ->
                  exposed
                      .bean(EntityManager.class)
                      .find(Mechanic.class, 1, LockModeType.PESSIMISTIC_WRITE));

      assertThat(exposed.request("GET", "/actuator/transparentcache"))
          .contains(
              "\"caching\":true",
              "\"hits\":2",
              "\"public.customer\":[\"id\",\"surname\"]",
              "surname like ?",
              "locks rows",
              "\"remedy\":\"none is needed")
          .containsPattern("\"timeSavedMillis\":[0.]*[1-9]")
          .doesNotContain("Secretive");
    }
  }

  @Test
  void springDataKeepsItsOwnChoiceOfSqlParser() {
    // Spring Data switches to JSqlParser if it finds it. The outside trial pins a version of its
    // own.
    assertThat(ClassUtils.isPresent("net.sf.jsqlparser.parser.JSqlParser", null))
        .isEqualTo(Boolean.getBoolean("own.jsqlparser"));
  }

  private static MeterRegistry meters() {
    return twins.cached.bean(MeterRegistry.class);
  }

  private static double lookups() {
    return meters().get("transparent.cache.lookups").functionCounters().stream()
        .mapToDouble(counter -> counter.count())
        .sum();
  }
}
