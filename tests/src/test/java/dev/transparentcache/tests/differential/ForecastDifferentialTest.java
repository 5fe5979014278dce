package dev.transparentcache.tests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Hibernate's own writes, with bound values, against cached reads that no drain precedes unless a
 * forecast asks for one.
 */
class ForecastDifferentialTest {
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int ROUNDS = Integer.getInteger("differential.reads", 4000) / 8;
  private static final int IDS = 12;

  private static final List<String> QUERIES =
      List.of(
          "select name, size from Box where id = ?1",
          "select name from Box where id >= ?1 order by id limit 3",
          "select id, weight from Thing where boxId = ?1",
          "select id from Thing where weight < ?1 order by weight, id limit 2",
          "select count(*), sum(weight) from Thing where boxId = ?1",
          "select t.id, b.name from Thing t join Box b on b.id = t.boxId where b.size = ?1",
          "select b.id, t.label from Box b left join Thing t on t.boxId = b.id where b.id = ?1",
          "select b.id from Box b where b.size > ?1 and not exists (select 1 from Thing t where"
              + " t.boxId = b.id)",
          "select b.size, count(*) from Thing t join Box b on b.id = t.boxId where t.id <= ?1 group"
              + " by b.size",
          "select id from Thing where label = 'l1' and id <> ?1");

  private final Random random = new Random(SEED);

  @Entity(name = "Box")
  static class Box {
    @Id int id;
    String name;
    int size;
  }

  @Entity(name = "Thing")
  @org.hibernate.annotations.DynamicUpdate
  static class Thing {
    @Id long id;
    Integer boxId;
    String label;
    short weight;
  }

  @ParameterizedTest
  @CsvSource({"auto, false", "auto, always", "bloom, true"})
  void everyAnswerShowsTheCommitBeforeIt(String signatures, String keepCurrent) {
    StatementPauses calls = new StatementPauses();
    try (App app =
        App.with()
            .entities(Box.class, Thing.class)
            .signatures(signatures)
            .option("keep_current", keepCurrent)
            .option("forecast_writes", "always")
            .option("max_staleness", "60s")
            .option("withdraw", false)
            .set("hibernate.jdbc.batch_size", 4)
            .wrapDataSource(calls::wrap)
            .start()) {
      QUERIES.forEach(hql -> app.hql(hql, 1).cache());
      calls.starveFeed(app);
      int spared = 0;
      for (int round = 0; round < ROUNDS; round++) {
        calls.resetCounts();
        app.factory()
            .inTransaction(
                session -> IntStream.range(0, 1 + random.nextInt(2)).forEach(i -> write(session)));
        for (int i = 0; i < 8; i++) {
          String hql = QUERIES.get(random.nextInt(QUERIES.size()));
          Read read = app.hql(hql, random.nextInt(4));
          Read.Answer answer = read.run();
          assertThat(answer.rows())
              .as("%s in round %d with -Ddifferential.seed=%d", hql, round, SEED)
              .isEqualTo(read.uncached());
          spared += answer.hit() && calls.count(StatementPauses.DRAIN) == 0 ? 1 : 0;
        }
      }
      assertThat(spared).as("hits with no drain since the commit").isGreaterThan(ROUNDS / 4);
    }
  }

  private void write(Session session) {
    int id = random.nextInt(IDS);
    int value = random.nextInt(5);
    switch (random.nextInt(8)) {
      case 0, 1 -> {
        Box box = session.find(Box.class, id, LockModeType.PESSIMISTIC_WRITE);
        if (box != null && value == 0) {
          session.remove(box);
          return;
        }
        box = box == null ? new Box() : box;
        box.id = id;
        box.name = "n" + random.nextInt(100);
        box.size = random.nextInt(4);
        session.persist(box);
      }
      case 2, 3, 4 -> {
        Thing thing = session.find(Thing.class, (long) id, LockModeType.PESSIMISTIC_WRITE);
        if (thing != null && value == 0) {
          session.remove(thing);
          return;
        }
        thing = thing == null ? new Thing() : thing;
        thing.id = id;
        if (value < 3) {
          thing.boxId = value == 1 ? null : Integer.valueOf(random.nextInt(6));
        }
        thing.label = value == 3 ? "l" + random.nextInt(3) : thing.label;
        thing.weight = value == 4 ? (short) random.nextInt(6) : thing.weight;
        session.persist(thing);
      }
      case 5 -> mutate(session, "update Thing set boxId = ?1 where boxId = ?2", value, id % 6);
      case 6 -> mutate(session, "update Box set size = ?1 where id = ?2 or size = 3", value, id);
      default -> mutate(session, "delete from Thing where boxId = ?1 and id > ?2", value, 9L);
    }
    session.flush();
  }

  private static void mutate(Session session, String hql, Object first, Object second) {
    session.createMutationQuery(hql).setParameter(1, first).setParameter(2, second).executeUpdate();
    session.clear();
  }
}
