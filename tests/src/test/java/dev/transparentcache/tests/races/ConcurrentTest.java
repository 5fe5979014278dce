package dev.transparentcache.tests.races;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Modes;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.junit.jupiter.params.ParameterizedTest;

/** Writers count up, and no reader may see less than what had been committed when it began. */
class ConcurrentTest {
  private static final int BOOKS = 2;
  private static final int COMMITS = 60;
  private static final int READERS = 3;

  private final AtomicIntegerArray committed = new AtomicIntegerArray(BOOKS + 1);
  private final AtomicLong reads = new AtomicLong();

  @ParameterizedTest
  @Modes
  void noReadIsBehindACommitThatHasReturned(String mode) {
    try (App app = Race.builder().wrapDataSource(source -> source).signatures(mode).start()) {
      app.write(
          "insert into book select g, 'isbn' || g, 'genre' || g, 0 from generate_series(1, 2) g",
          "insert into review values (1, 0), (2, 0)");
      List<BiFunction<Session, Integer, Object>> counters =
          List.of(
              (session, id) -> value(session, "select stock from book where id = ?1", id),
              (session, id) ->
                  value(
                      session,
                      "select count(*) from person where name >= ?1 and name < ?1 || 'z'",
                      "P" + id),
              (session, id) ->
                  value(session, "select count(*) from person where name = ?1", "P" + id),
              (session, id) ->
                  value(
                      session,
                      "select r.stars from book b join review r on r.book_id = b.id where b.genre ="
                          + " ?1",
                      "genre" + id),
              (session, id) -> session.find(Race.Book.class, id).stock,
              (session, id) -> session.find(Race.Book.class, id).stars.get(0));
      counters.forEach(counter -> new Load(app, session -> counter.apply(session, 1)).run());
      counters.forEach(
          counter ->
              assertThat(new Load(app, session -> counter.apply(session, 1)).run().hit()).isTrue());

      AtomicBoolean done = new AtomicBoolean();
      List<Background<Void>> readers =
          IntStream.range(0, READERS)
              .mapToObj(seed -> Background.run(() -> read(app, counters, new Random(seed), done)))
              .toList();
      try {
        IntStream.rangeClosed(1, BOOKS)
            .mapToObj(id -> Background.run(() -> write(app, id, readers)))
            .toList()
            .forEach(Background::join);
      } finally {
        done.set(true);
        readers.forEach(Background::join);
      }
      assertThat(app.cache().health().counts().hits()).isGreaterThan(COMMITS);
    }
  }

  private static Object value(Session session, String sql, Object parameter) {
    return session
        .createNativeQuery(sql, Object.class)
        .setParameter(1, parameter)
        .setCacheable(true)
        .getSingleResult();
  }

  private void write(App app, int id, List<Background<Void>> readers) {
    for (int count = 1; count <= COMMITS; count++) {
      app.write(
          "update book set stock = stock + 1 where id = " + id,
          "update review set stars = stars + 1 where book_id = " + id,
          "insert into person (name) values ('P" + id + "')");
      committed.set(id, count);
      // Without reads in between there would be no entry for the next commit to miss.
      long enough = reads.get() + count % 3 * 20L;
      Background.await(
          "the readers have read",
          () -> reads.get() >= enough || readers.stream().anyMatch(Background::isDone));
    }
  }

  private void read(
      App app,
      List<BiFunction<Session, Integer, Object>> counters,
      Random random,
      AtomicBoolean done) {
    while (!done.get()) {
      int id = 1 + random.nextInt(BOOKS);
      app.factory()
          .inSession(
              session -> {
                int seen = 0;
                for (int i = 0; i < 4; i++) {
                  int counter = random.nextInt(counters.size());
                  int floor = Math.max(seen, committed.get(id));
                  seen = ((Number) counters.get(counter).apply(session, id)).intValue();
                  assertThat(seen)
                      .as("counter %d of book %d", counter, id)
                      .isGreaterThanOrEqualTo(floor);
                  session.clear();
                  reads.incrementAndGet();
                }
              });
    }
  }
}
