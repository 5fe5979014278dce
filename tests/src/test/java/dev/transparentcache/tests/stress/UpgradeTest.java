package dev.transparentcache.tests.stress;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Nodes of the released commit have installed format 1, and are at work when this version comes.
 */
@Tag("slow")
class UpgradeTest {
  private static final String FORMAT = "select transparent_cache.get_format()";
  private static final int NEW_NODE = Cluster.NODES - 1;

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  private Path directory;

  @Test
  void aNewNodeMigratesUnderLoadBesideAnOpenWriter() throws Exception {
    try (Cluster cluster = released();
        Connection open = cluster.database.begin()) {
      Database database = cluster.database;
      database.execute(
          "create table quiet (id int, code varchar(9))",
          "select transparent_cache.watch_table('quiet')");
      Database.execute(open, "insert into quiet values (1)");
      assertThat(mayRunCaptures(database)).isEqualTo("t");

      cluster.addNode(Cluster.CLASS_PATH);
      cluster.awaitBoot();
      cluster.awaitHits(NEW_NODE, System.nanoTime(), "the migration");

      assertThat(database.value(FORMAT)).isEqualTo("2");
      assertThat(mayRunCaptures(database)).isEqualTo("f");
      assertThat(
              database.value(
                  "select count(*) from pg_class where relnamespace ="
                      + " 'transparent_cache'::regnamespace and relkind = 'r' and relpersistence ="
                      + " 'p'"))
          .as("logged tables")
          .isEqualTo("0");
      assertThat(database.value("select count(*) from transparent_cache.watched")).isEqualTo("3");
      open.commit();
      try (App app = App.on(database).start()) {
        app.sql("select id from quiet where code = ?1", "a")
            .survives("insert into quiet values (2, 'b')")
            .follows("update quiet set code = 'a'");
      }
      assertNothingWentWrong(cluster);

      database.execute("alter table quiet add n int", "select transparent_cache.refresh_tables()");
      assertThat(database.value("select transparent_cache.get_watched_columns('quiet')"))
          .isEqualTo("{id,code,n}");
      database.execute("select transparent_cache.uninstall()");
      assertThat(database.value("select count(*) from pg_trigger where not tgisinternal"))
          .isEqualTo("0");
    }
  }

  @Test
  void withValidateItRunsUncachedUntilItsSqlHasRun() throws Exception {
    try (Cluster cluster = released();
        Warnings log = new Warnings()) {
      Database database = cluster.database;
      // Two roles with the grants of format 1, of which the migration names one.
      for (String role : List.of("named", "unnamed")) {
        database.executeAs(Database.SUPERUSER, "create role " + role + " login");
        database.execute(
            "grant select on item to " + role,
            "grant usage on schema transparent_cache to " + role,
            "grant execute on function transparent_cache.get_format, transparent_cache.drain_log to"
                + " "
                + role);
      }
      try (App app =
          App.on(database)
              .option("install", "validate")
              .pool(pool -> pool.setUsername("unnamed"))
              .start()) {
        Read read =
            app.sql("select id from item where id = 0")
                .assertNeverCached("has the earlier format 1");
        assertThat(database.value(FORMAT)).isEqualTo("1");
        assertThat(log.at(java.util.logging.Level.INFO))
            .anyMatch(line -> line.endsWith(app.cache().installSql("unnamed")));

        database.execute(app.cache().installSql("named"));

        Background.await(() -> app.cache().report(), () -> read.assertFresh().hit());
      }
      assertNothingWentWrong(cluster);
    }
  }

  private Cluster released() throws Exception {
    Cluster cluster = new Cluster(directory, Collections.nCopies(NEW_NODE, Release.classPath()));
    try {
      cluster.awaitStart();
      assertThat(cluster.database.value(FORMAT)).isEqualTo("1");
      return cluster;
    } catch (Exception | AssertionError e) {
      cluster.close();
      throw e;
    }
  }

  private static String mayRunCaptures(Database database) {
    return database.value(
        "select bool_or(has_function_privilege('public', oid, 'execute')) from pg_proc where"
            + " pronamespace = 'transparent_cache'::regnamespace");
  }

  /** It waits for the old nodes to notice the new format, since until then they go on serving. */
  private void assertNothingWentWrong(Cluster cluster) throws Exception {
    for (int node = 0; node < NEW_NODE; node++) {
      Path log = directory.resolve("node" + node + ".log");
      Background.await(
          "an old node to stop caching", () -> contentOf(log).contains("has format 2"));
    }
    Checker checker = cluster.finish();
    assertThat(cluster.history.lookups.stream().flatMap(checker::violations).limit(10)).isEmpty();
    assertThat(cluster.history.failures).isEmpty();
  }

  private static String contentOf(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
