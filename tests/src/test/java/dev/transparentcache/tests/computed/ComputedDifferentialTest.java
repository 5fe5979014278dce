package dev.transparentcache.tests.computed;

import static dev.transparentcache.tests.support.Background.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.ChangeStream;
import dev.transparentcache.hibernate.RowChange;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Load;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Random nested values, sessions and writes. A value must equal the uncached one, and a
 * subscriber's list the query's result. {@code -Ddifferential.seed} and {@code
 * -Ddifferential.reads} vary it.
 */
class ComputedDifferentialTest {
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int READS = Integer.getInteger("differential.reads", 1500);

  private final Random random = new Random(SEED);
  private App app;

  private record Key(int kind, int id) {}

  private record Line(int id, String title, int price) {}

  @ParameterizedTest
  @ValueSource(strings = {"true", "always"})
  void everyValueEqualsTheUncachedOne(String keepCurrent) {
    try (App started = Shop.start(builder -> builder.option("keep_current", keepCurrent))) {
      app = started;
      Session lingering = app.factory().openSession();
      for (int read = 0; read < READS; read++) {
        switch (random.nextInt(40)) {
          case 0 -> app.write(write(random));
          case 1 -> app.writeOutside(write(random));
          case 2 -> rollBack();
          case 3 -> {
            if (lingering.isOpen()) {
              // Its entities are outdated by now. It may see them, but nobody else may.
              IntStream.range(0, 5).mapToObj(i -> anyKey()).forEach(computeIn(lingering));
              lingering.close();
            } else {
              lingering = app.factory().openSession();
              Shop.label(lingering, anyKey().id());
              Shop.titlesOf(lingering, 1 + random.nextInt(4));
            }
          }
          case 4 -> writeWhileComputing(new Random(random.nextLong()));
          default -> {}
        }
        Key key = anyKey();
        // On a thread that has no session open.
        Background.run(() -> check(key)).join();
      }
      lingering.close();
      assertThat(app.cache().computed().get(0).hits()).isGreaterThan(READS / 4);
    }
  }

  @Test
  void aSubscriberThatAppliesTheEventsEndsAtTheResult() throws InterruptedException {
    try (App started = Shop.start(builder -> {})) {
      app = started;
      Function<Session, List<Line>> top =
          session ->
              session
                  .createQuery(
                      "select id, title, price from Book where price > 20 order by price desc, id"
                          + " limit 8",
                      Line.class)
                  .list();
      Counted<List<Line>> oracle = new Counted<>(app, "", top);
      List<Line> rows = new ArrayList<>();
      Set<RowChange.Kind> kinds = new HashSet<>();
      try (ChangeStream<Line> stream =
          app.cache().subscribe(() -> app.factory().fromSession(top), Line::id)) {
        for (int round = 0; round < READS / 10; round++) {
          Random own = new Random(random.nextLong());
          Background<Void> writer =
              Background.run(
                  () -> IntStream.range(0, own.nextInt(5)).forEach(i -> app.write(write(own))));
          for (boolean last = false; !last; ) {
            last = writer.isDone();
            for (RowChange<Line> change : stream.poll(Duration.ZERO)) {
              change.applyTo(rows);
              kinds.add(change.kind());
            }
          }
          writer.join();
          await(
              () -> "the result with seed " + SEED + ", not " + rows,
              () -> catchesUp(stream, rows, oracle.uncached()));
        }
      }
      assertThat(kinds).containsExactlyInAnyOrder(RowChange.Kind.values());
    }
  }

  private static boolean catchesUp(
      ChangeStream<Line> stream, List<Line> rows, List<Line> expected) {
    Background.call(() -> stream.poll(Duration.ZERO))
        .join()
        .forEach(change -> change.applyTo(rows));
    return rows.equals(expected);
  }

  private void check(Key key) {
    Object expected =
        app.factory()
            .fromSession(
                session -> {
                  Load.setCacheMode(session, CacheMode.IGNORE);
                  return body(key, session, inner -> body(inner, session, null));
                });
    Object value =
        switch (random.nextInt(3)) {
          case 0 ->
              app.cache()
                  .compute(
                      key,
                      () ->
                          app.factory()
                              .fromSession(
                                  session -> body(key, session, inner -> compute(inner, session))));
          case 1 -> app.factory().fromTransaction(session -> compute(key, session));
          default ->
              app.factory()
                  .fromSession(
                      session -> {
                        Shop.label(session, key.id());
                        return compute(key, session);
                      });
        };
    assertThat(value).as("%s with seed %d", key, SEED).isEqualTo(expected);
  }

  private Consumer<Key> computeIn(Session session) {
    return key -> compute(key, session);
  }

  private Object compute(Key key, Session session) {
    return app.cache().compute(key, () -> body(key, session, inner -> compute(inner, session)));
  }

  private static Object body(Key key, Session session, Function<Key, Object> nested) {
    return switch (key.kind()) {
      case 0 -> Shop.label(session, key.id());
      case 1 -> Shop.titlesOf(session, 1 + key.id() % 4);
      case 2 -> Shop.total(session, key.id());
      case 3 ->
          List.of(
              nested.apply(new Key(0, key.id())),
              nested.apply(new Key(2, key.id())),
              Shop.label(session, key.id() + 1));
      default -> {
        try {
          yield 100 / ((Long) nested.apply(new Key(2, key.id())) % 3);
        } catch (ArithmeticException e) {
          yield nested.apply(new Key(1, key.id()));
        }
      }
    };
  }

  private void rollBack() {
    try (Session session = app.factory().openSession()) {
      session.beginTransaction();
      Shop.Book book = session.find(Shop.Book.class, 1 + random.nextInt(6));
      if (book != null && random.nextBoolean()) {
        book.title = "rolled back";
      } else {
        App.execute(session, write(random));
      }
      IntStream.range(0, 6).forEach(i -> compute(anyKey(), session));
      session.getTransaction().rollback();
    }
  }

  private void writeWhileComputing(Random own) {
    Background<Void> writer =
        Background.run(() -> IntStream.range(0, 3).forEach(i -> app.write(write(own))));
    while (!writer.isDone()) {
      Key key = new Key(own.nextInt(5), 1 + own.nextInt(6));
      Background.run(() -> app.factory().inSession(session -> compute(key, session))).join();
    }
    writer.join();
  }

  private Key anyKey() {
    return new Key(random.nextInt(5), 1 + random.nextInt(6));
  }

  private static String write(Random random) {
    int id = 1 + random.nextInt(14);
    int number = random.nextInt(150);
    return switch (random.nextInt(7)) {
      case 0 -> "update book set title = 't" + number + "' where id = " + id;
      case 1 -> "update book set author_id = " + (1 + number % 4) + " where id = " + id;
      case 2 -> "update author set name = 'n" + number + "' where id = " + (1 + id % 4);
      case 3 -> "delete from book where id = " + id;
      case 4, 5 ->
          "insert into book (id, title, price, author_id) values (%d, 'new', %d, 1) on conflict do nothing"
              .formatted(id, number);
      default ->
          "update book set price = (price * " + number + " + id) % 150 where id % 3 = " + id % 3;
    };
  }
}
