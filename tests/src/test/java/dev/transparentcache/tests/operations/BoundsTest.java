package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.awaitHit;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Past each bound the cache loses precision or entries, never a change. */
class BoundsTest {
  @Test
  void pastMaxDrainRowsWholeTablesCountAsChanged() {
    try (App app =
        App.with(Shop.SCHEMA, "create table other (id int); create table quiet (id int)")
            .option("max_drain_rows", 5)
            .start()) {
      Read shelf =
          Shop.shelf(app, 1)
              .survives("insert into item select n, 9 from generate_series(10, 13) n");
      Read other = app.sql("select id from other where id = 1").cache();
      Read quiet = app.sql("select id from quiet").cache();
      app.writeOutside(
          "insert into item select n, 9 from generate_series(20, 40) n;"
              + Shop.RAISE
              + "; insert into other values (1)");
      shelf.assertMiss();
      other.assertMiss();
      quiet.assertHit();
      assertThat(Shop.evictions(app, Cause.TABLE_CHANGED)).isEqualTo(2);
    }
  }

  @Test
  void pastMaxTemplatesEntriesLeaveWithTheirTemplate() {
    try (App app = Shop.app().option("max_templates", 2).start()) {
      // Queries can share a template, but not across tables.
      List<String> tables = List.of("a", "b", "c", "d", "e");
      tables.forEach(t -> app.database().execute("create table " + t + " as table item"));
      List<Read> reads =
          tables.stream()
              .map(t -> app.sql("select price from " + t + " where id = 1").cache())
              .toList();
      assertThat(app.cache().health().counts().entries()).isEqualTo(2);
      tables.forEach(t -> app.writeOutside(Shop.RAISE.replace("item", t)));
      reads.forEach(Read::assertMiss);
    }
  }

  @Test
  void pastMaxStatementsAnalysesAreForgottenAndEntriesStillFollow() {
    try (App app = Shop.app().option("max_statements", 4).start()) {
      List<Read> reads =
          IntStream.range(0, 20)
              .mapToObj(
                  i -> awaitHit(app, app.sql("select price + " + i + " from item where id = 1")))
              .toList();
      assertThat(app.cache().shapes()).hasSizeLessThanOrEqualTo(4);
      app.writeOutside(Shop.RAISE);
      reads.forEach(Read::assertMiss);
    }
  }
}
