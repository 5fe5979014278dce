package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.StatementPauses.COMMIT;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LostFeedTest {
  @TempDir private static Path directory;
  private static Server server;

  private final Database database = server.newDatabase();

  @BeforeAll
  static void startServer() throws IOException {
    server = new Server(directory.resolve("primary"));
  }

  @AfterAll
  static void stopServer() throws IOException {
    server.close();
  }

  @BeforeEach
  void createTable() {
    database.execute(Shop.SCHEMA);
  }

  @Test
  void aRestart() throws IOException {
    try (App app = App.on(database).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      server.restart();
      database.execute(Shop.RAISE);
      recovers(app, shelf);
    }
  }

  @Test
  void aCrashThatLosesAnUndrainedChange() throws SQLException {
    StatementPauses calls = new StatementPauses();
    try (App app = App.on(database).wrapDataSource(calls::wrap).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      calls.starveFeed(app);
      database.execute(Shop.RAISE);
      server.crash();
      assertThat(Shop.logRows(database)).isZero();
      // Another node has begun the next epoch before this one looks.
      App.on(database).start().close();
      // Transaction ids can go back in a crash, and then only the epoch gives the gap away.
      database.execute("update transparent_cache.state set trimmed = '3:3:', blind_below = '0'");
      recovers(app, shelf);
    }
  }

  @Test
  void aPreparedTransactionWhoseImagesACrashLost() throws SQLException {
    try (App app = App.on(database).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      database.execute("begin;" + Shop.RAISE + "; prepare transaction 'survivor'");
      server.crash();
      app.pool().getHikariPoolMXBean().softEvictConnections();
      await("the new epoch", () -> app.cache().awaitCommits(Duration.ofSeconds(5)));
      followsOutside(app, shelf, "commit prepared 'survivor'");
    }
  }

  @Test
  void anOlderCopyOfTheDatabaseTakesItsName() {
    Database admin = new Database(database.port(), "postgres");
    String name = database.name();
    StatementPauses calls = new StatementPauses();
    try (App app =
        App.on(database).wrapDataSource(calls::wrap).pool(pool -> pool.setMinimumIdle(0)).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      calls.starveFeed(app);
      closeConnections(app);
      admin.executeAs(Database.SUPERUSER, "create database older template " + name + " owner app");
      followsOutside(app, shelf, Shop.RAISE);
      shelf.assertHit();

      closeConnections(app);
      admin.executeAs(
          Database.SUPERUSER, "drop database " + name, "alter database older rename to " + name);
      outlastStaleness();
      assertThat(shelf.assertFresh().rows()).contains("[1, 10]");
      followsOutside(app, shelf, Shop.RAISE);
    }
  }

  @Test
  void killedBackends() {
    try (App app = App.on(database).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      database.execute(
          "select pg_terminate_backend(pid) from pg_stat_activity where datname ="
              + " current_database() and usename = 'app' and pid <> pg_backend_pid()",
          Shop.RAISE);
      recovers(app, shelf);
    }
  }

  @Test
  void aCommitSucceedsWhenItsConnectionDiesBeforeItsDrain() {
    StatementPauses calls = new StatementPauses();
    try (App app = App.on(database).wrapDataSource(calls::wrap).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      Background<Void> commit;
      try (Pause hold = calls.after(COMMIT)) {
        commit = Background.run(() -> app.write(Shop.RAISE));
        hold.awaitReached();
        database.execute(
            "select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname ="
                + " current_database() and query = 'COMMIT'");
      }
      commit.join();
      recovers(app, shelf);
    }
  }

  @Test
  void aFrozenConnection() throws IOException {
    try (FreezingProxy proxy = new FreezingProxy(database.port());
        App app = App.on(proxy.inFrontOf(database)).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      proxy.freezeNextDrain();
      database.execute(Shop.RAISE);
      outlastStaleness();
      shelf.assertMiss();
      app.write(Shop.RAISE);
      shelf.assertMiss();
      followsOutside(app, shelf, Shop.RAISE);
      proxy.thaw();
      followsOutside(app, shelf, Shop.RAISE);
    }
  }

  @Test
  void aResultFromAPausedStandbyIsNotKept() throws Exception {
    try (Server standby = server.standby(directory.resolve("standby"))) {
      Database replica = new Database(standby.port(), database.name());
      ThreadLocal<Boolean> onReplica = ThreadLocal.withInitial(() -> false);
      try (App app =
          App.on(database).wrapDataSource(pool -> routed(pool, replica, onReplica)).start()) {
        Shop.shelf(app, 2).cache();
        Read shelf = Shop.shelf(app, 1);
        await(
            "replay",
            () -> replica.value("select to_regproc('transparent_cache.capture_1')") != null);
        replica.executeAs(Database.SUPERUSER, "select pg_wal_replay_pause()");
        await(
            "the pause",
            () -> replica.value("select pg_get_wal_replay_pause_state()").equals("paused"));
        app.writeOutside(Shop.RAISE);

        onReplica.set(true);
        assertThat(shelf.assertMiss().assertMiss().uncached()).contains("[1, 10]");
        replica.executeAs(Database.SUPERUSER, "select pg_wal_replay_resume()");
        await("replay", () -> shelf.uncached().contains("[1, 11]"));
        shelf.assertMiss();
        onReplica.set(false);
        followsOutside(app, shelf, Shop.RAISE);
      }

      try (App app = App.on(replica).start()) {
        Read shelf = Shop.shelf(app, 1).assertNeverCached("standby");
        replica.executeAs(Database.SUPERUSER, "select pg_promote()");
        followsOutside(app, shelf, Shop.RAISE);
      }
    }
  }

  /** A dead connection fails a query with or without the cache, so the pool drops those first. */
  private static void recovers(App app, Read shelf) {
    app.pool().getHikariPoolMXBean().softEvictConnections();
    outlastStaleness();
    assertThat(shelf.assertFresh().rows()).contains("[1, 11]");
    followsOutside(app, shelf, Shop.RAISE);
  }

  private static DataSource routed(
      DataSource pool, Database replica, ThreadLocal<Boolean> onReplica) {
    return (DataSource)
        Proxy.newProxyInstance(
            LostFeedTest.class.getClassLoader(),
            new Class<?>[] {DataSource.class},
            (self, method, arguments) ->
                method.getName().equals("getConnection") && onReplica.get()
                    ? replica.connect()
                    : method.invoke(pool, arguments));
  }

  /** The pool may be adding one for a caller that no longer waits. */
  private static void closeConnections(App app) {
    await(
        "an empty pool",
        () -> {
          app.pool().getHikariPoolMXBean().softEvictConnections();
          return app.pool().getHikariPoolMXBean().getTotalConnections() == 0;
        });
  }
}
