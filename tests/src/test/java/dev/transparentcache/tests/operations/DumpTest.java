package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.outlastSchemaBound;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DumpTest {
  @TempDir private Path directory;
  @AutoClose private final App app = Shop.app().start();
  private final Read shelf = Shop.shelf(app, 1);
  private Path clients;
  private String dump;

  @BeforeEach
  void dumpWhileCaching() throws Exception {
    clients = Tools.clientsFor(app.database());
    dump = directory.resolve("dump").toString();
    followsOutside(app, shelf, Shop.RAISE);
    Tools.run(
        clients.resolve("pg_dump"), "--format=custom", "--file=" + dump, target(app.database()));
    shelf.assertHit();
  }

  @Test
  void aRestoredCopyIsWritableAndIsWatchedAgain() throws Exception {
    Database copy = Postgres.newDatabase();
    Tools.run(clients.resolve("pg_restore"), "--exit-on-error", target(copy), dump);
    copy.execute(Shop.RAISE);
    try (App restored = App.on(copy).start()) {
      Shop.shelf(restored, 1).survives(Shop.RAISE_ELSEWHERE).follows(Shop.RAISE);
    }
    assertThat(copy.value("select count(*) from pg_trigger where tgrelid = 'item'::regclass"))
        .isEqualTo("5");
  }

  @Test
  void aCopyOfTheSchemaAloneSleepsUntilANodeStarts() throws Exception {
    Database copy = Postgres.newDatabase();
    Tools.run(
        clients.resolve("pg_restore"), "--exit-on-error", "--schema-only", target(copy), dump);
    // The function is right for the table again, as after a restore in which the oids happen to
    // agree.
    copy.execute(
        "select transparent_cache.refresh_tables()",
        "insert into item values (1, 1, 10)",
        Shop.RAISE,
        "truncate item",
        "insert into item values (1, 1, 10), (2, 2, 20)");
    assertThat(Shop.logRows(copy)).isZero();

    try (App restored = App.on(copy).start()) {
      followsOutside(restored, Shop.shelf(restored, 1), Shop.RAISE);
    }
  }

  @Test
  void aRestoreOverTheRunningApplicationShows() throws Exception {
    followsOutside(app, shelf, Shop.RAISE);
    shelf.assertHit();
    Tools.run(
        clients.resolve("pg_restore"),
        "--clean",
        "--single-transaction",
        target(app.database()),
        dump);
    outlastSchemaBound();
    assertThat(shelf.assertFresh().rows()).contains("[1, 11]");
    followsOutside(app, shelf, Shop.RAISE);
  }

  private static String target(Database database) {
    return "--dbname=postgresql://app@127.0.0.1:" + database.port() + "/" + database.name();
  }
}
