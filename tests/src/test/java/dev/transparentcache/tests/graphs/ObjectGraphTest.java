package dev.transparentcache.tests.graphs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.tests.support.App;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * The same random session work, with and without the cache, on two copies of a database. {@code
 * -Dgraphs.seed} and {@code -Dgraphs.sessions} choose another or a longer run.
 */
class ObjectGraphTest {
  private static final long SEED = Long.getLong("graphs.seed", 1);
  private static final int SESSIONS = Integer.getInteger("graphs.sessions", 600);

  /** Each # is a number from 1 to 4. */
  private static final List<String> OUTSIDE_WRITES =
      List.of(
          "update keeper set diary = diary || '.', version = version + 1 where id = #",
          "update keeper set boss_id = nullif(#, id), floor = # where id = #",
          "insert into keeper_extra (id, motto) values (#, 'new') on conflict (id) do update set"
              + " motto = 'm#'",
          "update enclosure set keeper_id = # where id = #",
          "update pond set depth = depth + 1 where id = #",
          "update animal set enclosure_id = # where id = #",
          "update animal set diet = '{\"grams\": #}', lives = lives + 1 where id = #",
          "update food set deleted = not deleted where code = 'f#'",
          "insert into likes (animal_id, food_code) values (#, 'f#') on conflict do nothing",
          "delete from likes where animal_id = #",
          "delete from nickname where keeper_id = #",
          "update score set score = # where place = 0",
          "update van set load = load + 1, driver_id = # where id = #",
          "update sponsor set gift = # - 2, animal_id = # * 2 where id = #",
          "insert into pass (keeper_id, level) values (#, 0) on conflict do nothing",
          "delete from pass where keeper_id = #",
          "update locker set keeper_id = case when keeper_id is null then 2 end where id ="
              + " md5('2')::uuid",
          "update visit set enclosure_id = #");

  @TestFactory
  Stream<DynamicTest> agreesWithoutTheCache() {
    return BothForms.of(Runs.class);
  }

  static final class Runs extends Cases {
    Runs(boolean enhanced) {
      super(enhanced);
    }

    public void everySelect() {
      compare(true, 0.5);
    }

    public void whatTheAnnotationsChoose() {
      compare(false, 0.1);
    }

    private void compare(boolean all, double leastShareSaved) {
      try (App cached = zoo().option("cache_all_queries", all).start();
          App plain = zoo().withoutCache().start()) {
        Random dice = new Random(SEED);
        String write = Zoo.ROWS;
        for (int i = 0; i < SESSIONS; i++) {
          if (write != null) {
            cached.writeOutside(write);
            plain.database().execute(write);
          }
          long seed = dice.nextLong();
          List<String> expected = ZooKeeping.tell(plain, seed);
          assertSame(ZooKeeping.tell(cached, seed), expected, i);
          if (expected.contains("commit") && i % 5 == 0) {
            assertThat(contents(cached))
                .as("the database after session %d", i)
                .isEqualTo(contents(plain));
          }
          write =
              dice.nextInt(8) > 0
                  ? null
                  : Pattern.compile("#")
                      .matcher(OUTSIDE_WRITES.get(dice.nextInt(OUTSIDE_WRITES.size())))
                      .replaceAll(mark -> String.valueOf(1 + dice.nextInt(4)));
        }
        assertThat(contents(cached)).isEqualTo(contents(plain));
        long sent = cached.factory().getStatistics().getPrepareStatementCount();
        long without = plain.factory().getStatistics().getPrepareStatementCount();
        System.out.printf(
            "Object graphs: %d sessions, %d statements with the cache and %d without%n",
            SESSIONS, sent, without);
        assertThat(1 - (double) sent / without)
            .as("the share of statements saved")
            .isGreaterThan(leastShareSaved);
        assertThat(cached.cache().shapes())
            .flatMap(TransparentCache.Shape::reasons)
            .noneMatch(reason -> reason.contains("failed:") || reason.contains("cannot be"));
      }
    }

    /** SQL allows any order of rows that are not sorted, and a scan's changes when a row moves. */
    private App.Builder zoo() {
      return builder(Zoo.CLASSES)
          .pool(
              pool ->
                  pool.setConnectionInitSql(
                      "set enable_seqscan = off; set enable_bitmapscan = off; set enable_hashjoin ="
                          + " off; set jit = off"));
    }

    private static void assertSame(List<String> actual, List<String> expected, int session) {
      for (int step = 0; step < Math.min(actual.size(), expected.size()); step++) {
        List<String> before =
            expected.subList(0, step).stream().filter(line -> !line.startsWith("[")).toList();
        assertThat(actual.get(step))
            .as("session %d of seed %d, after %s", session, SEED, before)
            .isEqualTo(expected.get(step));
      }
      assertThat(actual).isEqualTo(expected);
    }

    private static String contents(App app) {
      return app.database()
          .value(
              "select string_agg(query_to_xml(format('select t::text from %I t order by 1',"
                  + " tablename), false, true, '')::text, '' order by tablename) from pg_tables"
                  + " where schemaname = 'public'");
    }
  }
}
