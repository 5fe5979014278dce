package dev.transparentcache.tests.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Transfers keep a total constant, and no result that is being kept current ever shows another. */
class TransferTest {
  private static final int ACCOUNTS = 40;
  private static final int TRANSFERS = Integer.getInteger("transfers", 400);
  private static final long TOTAL = 100L * ACCOUNTS;

  /** The last column of each adds up to the total. */
  private static final List<String> QUERIES =
      List.of(
          "select sum(balance) from account",
          "select id, balance from account order by balance, id",
          "select branch_id, sum(balance) from account group by branch_id",
          "select b.name, a.balance from account a join branch b on b.id = a.branch_id",
          "select b.region, sum(a.balance) from account a join branch b on b.id = a.branch_id group"
              + " by b.region",
          "select sum(a.balance) from account a join branch b on b.id = a.branch_id where"
              + " length(b.name) > 0",
          "select id, balance + 0 * abs(id) b from account where id % 1 = 0 order by"
              + " md5(balance::text)");

  @Test
  void noSumOrListShowsHalfATransfer() {
    try (App app =
        App.with(
                "create table branch (id int primary key, name text, region int)",
                "create table account (id int primary key, branch_id int, balance bigint)",
                "insert into branch select i, 'branch', i % 2 from generate_series(0, 4) i",
                "insert into account select i, i % 5, 100 from generate_series(0, "
                    + (ACCOUNTS - 1)
                    + ") i")
            .option("keep_current", "always")
            .option("max_staleness", "10ms")
            .start()) {
      List<Read> reads = QUERIES.stream().map(sql -> app.sql(sql).cache()).toList();
      List<Background<Void>> writers =
          List.of(
              Background.run(() -> transfer(1, app::write)),
              Background.run(() -> transferOutside(app)));
      Runnable reading =
          () -> {
            do {
              for (int i = 0; i < reads.size(); i++) {
                assertThat(total(reads.get(i).run())).as(QUERIES.get(i)).isEqualTo(TOTAL);
              }
            } while (!writers.stream().allMatch(Background::isDone));
          };
      Background<Void> second = Background.run(reading);
      reading.run();
      second.join();
      writers.forEach(Background::join);
      app.catchUp();
      reads.forEach(Read::assertFresh);
      assertThat(app.cache().upkeep())
          .hasSameSizeAs(QUERIES)
          .allSatisfy(
              upkeep ->
                  assertThat(upkeep.patches() + upkeep.repairs())
                      .as(upkeep.toString())
                      .isPositive());
    }
  }

  private static void transferOutside(App app) {
    try (Connection connection = app.database().connect()) {
      transfer(
          2,
          statements -> {
            try {
              Database.execute(connection, "begin");
              Database.execute(connection, statements);
              Database.execute(connection, "commit");
            } catch (SQLException e) {
              throw new IllegalStateException(e);
            }
          });
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Rows are locked in the order of their ids, and a branch last. */
  private static void transfer(long seed, Consumer<String[]> commit) {
    Random random = new Random(seed);
    for (int i = 0; i < TRANSFERS; i++) {
      int from = random.nextInt(ACCOUNTS - 1);
      int amount = random.nextInt(-50, 50);
      commit.accept(
          new String[] {
            "update account set balance = balance - "
                + "("
                + amount
                + ")"
                + (i % 5 == 0 ? ", branch_id = " + random.nextInt(5) : "")
                + " where id = "
                + from,
            "update account set balance = balance + "
                + amount
                + " where id = "
                + random.nextInt(from + 1, ACCOUNTS),
            "update branch set region = " + random.nextInt(3) + " where id = " + random.nextInt(30)
          });
    }
  }

  private static long total(Read.Answer answer) {
    return answer.rows().stream()
        .mapToLong(row -> Long.parseLong(row.replaceAll(".*[\\[ ]|]", "")))
        .sum();
  }
}
