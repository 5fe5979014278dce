package dev.transparentcache.tests.computed;

import static dev.transparentcache.tests.support.Background.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.hibernate.ChangeStream;
import dev.transparentcache.hibernate.RowChange;
import dev.transparentcache.hibernate.RowChange.Kind;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a subscriber is told. */
class ChangeStreamTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final App app = Shop.start(builder -> {});
  private final AtomicInteger runs = new AtomicInteger();

  @AfterEach
  void stop() {
    app.close();
  }

  private ChangeStream<Object[]> subscribe(String sql) throws InterruptedException {
    ChangeStream<Object[]> stream =
        app.cache()
            .subscribe(
                () -> {
                  runs.incrementAndGet();
                  return app.factory()
                      .fromSession(
                          session -> session.createNativeQuery(sql, Object[].class).list());
                },
                row -> row[0]);
    assertThat(stream.poll(PATIENCE).get(0).kind()).isEqualTo(Kind.RESET);
    return stream;
  }

  private List<String> after(String sql, ChangeStream<Object[]> stream)
      throws InterruptedException {
    app.database().execute(sql);
    return stream.poll(PATIENCE).stream()
        .map(change -> change.kind() + " " + change.from() + " " + change.index())
        .toList();
  }

  @Test
  void eachChangeIsToldInTheFewestSteps() throws InterruptedException {
    ChangeStream<Object[]> stream =
        subscribe("select id, title from book where id < 6 order by price");
    app.writeOutside("update book set title = 'other' where id = 9");
    assertThat(stream.poll(Duration.ZERO)).isEmpty();
    assertThat(runs).hasValue(1);
    assertThat(after("update book set price = 99 where id = 1", stream))
        .containsExactly("MOVED 0 4");
    assertThat(after("update book set title = 'new' where id = 3", stream))
        .containsExactly("CHANGED -1 1");
    assertThat(after("delete from book where id = 2", stream)).containsExactly("REMOVED -1 0");
    assertThat(after("insert into book (id, title, price) values (0, '', 45)", stream))
        .containsExactly("ADDED -1 2");
  }

  @Test
  void aSubscriberThatIsFarBehindStartsAgain() throws InterruptedException {
    ChangeStream<Object[]> stream = subscribe("select id, title from book order by id");
    assertThat(
            after(
                "insert into book (id, title, price) select n, '', 1 from generate_series(100,"
                    + " 1100) n",
                stream))
        .hasSize(1 + 12 + 1001)
        .startsWith("RESET -1 -1", "ADDED -1 0");
  }

  @Test
  void anUncachedQueryIsFollowedToo() throws InterruptedException {
    ChangeStream<Object[]> stream =
        subscribe("select id, title from book where now() > '2000-01-01' order by id");
    assertThat(after("delete from book where id = 1", stream)).containsExactly("REMOVED -1 0");
    assertThat(app.cache().computed().toString()).contains("once a second");
  }

  @Test
  void closingEndsAWaitingPoll() throws InterruptedException {
    ChangeStream<Object[]> stream = subscribe("select id, title from book");
    Background<List<RowChange<Object[]>>> poll =
        Background.call(() -> stream.poll(Duration.ofDays(1)));
    await("the poll to wait", poll::isWaiting);
    stream.close();
    assertThat(poll.join()).isEmpty();
  }

  @Test
  void rowsThatCannotBeToldApartOrComparedAreAnError() {
    assertThatThrownBy(() -> subscribe("select author_id, title from book"))
        .hasMessageContaining("same identity");
    ChangeStream<Shop.Book> entities =
        app.cache()
            .subscribe(
                () ->
                    app.factory()
                        .fromSession(
                            session -> session.createQuery("from Book", Shop.Book.class).list()),
                book -> book.id);
    assertThatThrownBy(() -> entities.poll(Duration.ZERO)).hasMessageContaining("holds an entity");
  }

  @Test
  void aStreamNeverSwitchesToAnotherTenant() throws InterruptedException {
    AtomicReference<Object> tenant = new AtomicReference<>("a");
    ChangeStream<Long> stream =
        app.cache()
            .subscribe(
                () -> {
                  try (Session session =
                      app.factory().withOptions().tenantIdentifier(tenant.get()).openSession()) {
                    return List.of(Shop.total(session, 5));
                  }
                },
                total -> "");
    stream.poll(PATIENCE);
    tenant.set("b");
    app.write("delete from book where id = 1");
    assertThatThrownBy(() -> stream.poll(PATIENCE)).hasMessageContaining("another tenant");
  }
}
