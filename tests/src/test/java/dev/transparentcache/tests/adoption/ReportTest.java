package dev.transparentcache.tests.adoption;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import java.time.Duration;
import java.util.logging.Level;
import org.junit.jupiter.api.Test;

/** What the cache says of itself without being asked in code. */
class ReportTest {
  private static App.Builder app() {
    return App.with(
        "create table pet (id int primary key, name text, born date); insert into pet values (1,"
            + " 'Confidential', '2020-01-01')");
  }

  @Test
  void theReportHasCountsRemediesAndTablesButNoValues() {
    try (App app = app().start()) {
      app.sql("select id from pet where name = ?1", "Confidential").cache();
      app.sql("select name from pet where md5(name) = ?1", "Confidential").cache();
      app.sql("select name from pet\n  where id = 1 for update").run();

      assertThat(app.cache().report())
          .startsWith("Transparent Cache is active")
          .contains(
              "public.pet [name]",
              "select id from pet where name = ?\n  1 hits, 1 misses",
              "Widened: a condition on name is not followed\n    Remedy: comparing the bare column",
              "select name from pet where id = 1 for update")
          .doesNotContain("Confidential");
    }
  }

  @Test
  void theReportIsLoggedAtDebug() {
    try (Warnings log = new Warnings().withDebug()) {
      try (App app = app().start()) {
        app.sql("select id from pet where name = ?1", "Confidential").cache();
      }
      assertThat(String.join("\n", log.at(Level.FINE)))
          .contains("select id from pet where name = ?", "public.pet")
          .doesNotContain("Confidential");
    }
  }

  @Test
  void eachHitSavesWhatItsShapeWasMeasuredAt() {
    try (App app = app().start()) {
      Read read = app.sql("select id from pet where id = 1");
      read.run();
      assertThat(app.cache().timeSaved()).isZero();

      read.assertHit();
      Duration one = app.cache().timeSaved();
      read.assertHit().assertHit();
      assertThat(one).isPositive();
      assertThat(app.cache().timeSaved()).isEqualTo(one.multipliedBy(3));
    }
  }

  @Test
  void aCacheThatNothingIsMarkedForSaysSo() {
    try (App app = app().start()) {
      for (int i = 0; i < 20; i++) {
        app.factory()
            .inSession(
                session -> session.createNativeQuery("select id from pet", Object.class).list());
      }
      assertThat(app.cache().health().counts().bypasses()).isEqualTo(20);
      assertThat(app.cache().health().caching()).isFalse();
      assertThat(app.cache().health().status())
          .startsWith("serving nothing")
          .contains("cache_all_queries=true");

      app.sql("select id from pet").cache();
      assertThat(app.cache().health().caching()).isTrue();
      assertThat(app.cache().health().status()).startsWith("active");
    }
  }

  @Test
  void aCacheWhoseSelectsAreAllUnsafeSaysWhy() {
    try (App app = app().option("cache_all_queries", true).start()) {
      for (int i = 0; i < 20; i++) {
        app.sql("select id from pet where born < now()").run();
      }
      assertThat(app.cache().health().caching()).isFalse();
      assertThat(app.cache().health().status()).startsWith("serving nothing").contains("now");
    }
  }
}
