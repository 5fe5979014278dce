package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A changed row that no signature can accept costs the drain no join. */
class SparedJoinTest {
  private static final String QUERY =
      "select r.id from review r join book b on b.id = r.book_id where b.genre = ?1 and r.stars"
          + " between ?2 and ?3";

  private final StatementPauses statements = new StatementPauses();
  @AutoClose private final App app = Bookshop.app().wrapDataSource(statements::wrap).start();

  @Test
  void aRowOutsideEverySignaturesBoundsIsNotJoined() {
    Read read = app.sql(QUERY, "rare", 3, 5).cache();
    statements.resetCounts();
    read.survives("insert into review values (10, 3, 2, ''), (11, 3, 6, '')");
    assertThat(statements.countSucceeded("joint_rows")).isZero();
    read.follows(
        "insert into review values (12, 3, 3, '')", "update review set stars = 9 where id = 12");
    assertThat(statements.countSucceeded("joint_rows")).isPositive();
  }

  @Test
  void theBoundsGrowWithEachSignature() {
    Read middle = app.sql(QUERY, "rare", 3, 4).cache();
    Read low = app.sql(QUERY, "rare", 1, 1).cache();
    Read high = app.sql(QUERY, "rare", 7, 8).cache();
    low.follows("insert into review values (10, 3, 1, '')");
    high.follows("insert into review values (11, 3, 8, '')");
    middle.follows("insert into review values (12, 3, 4, '')");
  }

  @Test
  void aSignatureWithoutABoundLiftsIt() {
    app.sql(QUERY, "rare", 3, 4).cache();
    app.sql(
            "select r.id from review r join book b on b.id = r.book_id where b.genre = ?1 and"
                + " r.stars >= ?2",
            "rare",
            3)
        .follows("insert into review values (10, 3, 100, '')");
  }
}
