package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.followsOutside;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.net.SocketFactory;
import org.junit.jupiter.api.Test;

/** What is bounded in rows is bounded in bytes, and in time. */
class BytesTest {
  @Test
  void aValueThatIsSmallOnlyWhileCompressedIsNotLogged() {
    try (App app =
        App.with(
                "create table doc (id int primary key, body jsonb, n numeric); insert into doc"
                    + " select n, to_jsonb(repeat('ab', 35000)), 1e100000 from generate_series(1,"
                    + " 900) n")
            .start()) {
      assertThat(app.database().value("select pg_column_size(body) < 2000 from doc"))
          .isEqualTo("t");
      app.database().execute("select transparent_cache.watch_table('doc')");

      app.sql("select count(*) from doc where body is null or n = ?1", 5)
          .follows("update doc set body = null where id > 1");

      assertThat(
              app.database()
                  .value(
                      "select max(octet_length(old_image::text)) < 100 from transparent_cache.log"))
          .isEqualTo("t");
    }
  }

  @Test
  void aDrainStopsSendingValuesAtItsBound() {
    String columns =
        IntStream.range(0, 10)
            .mapToObj(n -> ", c" + n + " text default repeat('x', 1900)")
            .collect(Collectors.joining());
    try (App app =
        App.with(
                "create table wide (id int primary key, v int"
                    + columns
                    + "); insert into wide select generate_series(1, 900), 0")
            .start()) {
      Database database = app.database();
      database.execute("select transparent_cache.watch_table('wide')");
      String since = database.value("select pg_current_snapshot()");

      app.sql("select v from wide where id = ?1", 900).follows("update wide set v = 1");

      assertThat(
              Long.parseLong(
                  database.value(
                      "select sum(octet_length(concat(old_image, new_image))) from"
                          + " transparent_cache.drain_log('"
                          + since
                          + "', 10000)")))
          .as("the bytes of 34 MB that are sent")
          .isBetween(1L << 20, 8L << 20);
    }
  }

  @Test
  void maxMemoryCountsAnEntrysPlacesInTheIndex() {
    try (App app = Shop.app().option("max_memory", "2MB").start()) {
      for (int n = 0; n < 60; n++) {
        List<Integer> ids = IntStream.range(n * 500, n * 500 + 500).boxed().toList();
        app.read(
                session ->
                    session
                        .createNativeQuery("select id from item where id in (:ids)", Object.class)
                        .setParameterList("ids", ids))
            .cache();
      }
      // The values alone would let a hundred fit.
      assertThat(app.cache().health().counts().entries()).isBetween(10L, 30L);
    }
  }

  @Test
  void anErrorInTheMiddleOfAnAnswerCostsOnlyThatConnection() {
    try (App app =
        Shop.app()
            .pool(
                pool -> {
                  pool.setMaximumPoolSize(1);
                  pool.addDataSourceProperty("socketFactory", FailingSockets.class.getName());
                })
            .start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      String before = app.sql("select pg_backend_pid()").uncached().get(0);

      FailingSockets.ARMED.set(true);
      app.cache().awaitCommits(Duration.ZERO);
      Background.await("the error", () -> !FailingSockets.ARMED.get());

      assertThat(app.sql("select pg_backend_pid()").uncached())
          .singleElement()
          .asString()
          .matches("\\[\\d+]")
          .isNotEqualTo(before);
      followsOutside(app, shelf, Shop.RAISE);
    }
  }

  @Test
  void aReadersOwnDrainIsGivenUpAndItsTransactionGoesOn() {
    StatementPauses calls = new StatementPauses();
    try (App app = Shop.app().wrapDataSource(calls::wrap).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      calls.starveFeed(app);
      app.database()
          .execute(
              "create or replace function transparent_cache.get_server() returns text language sql"
                  + " as 'select pg_sleep(3600)::text'",
              Shop.RAISE);

      Background.run(
              () ->
                  app.factory()
                      .inTransaction(
                          session -> {
                            app.sql("select 1").uncached(session);
                            assertThat(shelf.run(session).rows()).contains("[1, 11]");
                          }))
          .join();

      assertThat(calls.failures()).singleElement().asString().contains("statement timeout");
    }
  }

  /** Its sockets throw an Error once, on the cache's thread, where an answer is due. */
  public static final class FailingSockets extends SocketFactory {
    static final AtomicBoolean ARMED = new AtomicBoolean();

    @Override
    public Socket createSocket() {
      return new Socket() {
        @Override
        public InputStream getInputStream() throws IOException {
          return new FilterInputStream(super.getInputStream()) {
            private boolean begun;

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
              boolean strikes =
                  Thread.currentThread().getName().equals(StatementPauses.FEED_THREAD)
                      && ARMED.get();
              if (strikes && begun && ARMED.getAndSet(false)) {
                throw new AssertionError("as any Error");
              }
              // A part of the answer, so that the rest is left in the socket.
              int read = super.read(into, offset, strikes ? Math.min(length, 40) : length);
              begun = strikes && read == 40;
              return read;
            }
          };
        }
      };
    }

    @Override
    public Socket createSocket(String host, int port) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress local, int localPort) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Socket createSocket(InetAddress host, int port) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
      throw new UnsupportedOperationException();
    }
  }
}
