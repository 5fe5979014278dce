package dev.transparentcache.tests.races;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Modes;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;

/** Something happens after a select has read its rows and before its result is kept. */
@ParameterizedClass
@Modes
class FillRaceTest extends Race {
  private static final String STOCK = "select stock from book";

  @Parameter String mode;

  @BeforeParameterizedClassInvocation
  static void start(String mode) {
    app = builder().signatures(mode).start();
  }

  @AfterParameterizedClassInvocation
  static void close() {
    app.close();
  }

  @Test
  void aCommitThatIsDrainedMeanwhile() {
    Read read = planned(stock());
    Read.Answer slow = PAUSES.after(STOCK).interrupt(read::run, () -> app.writeOutside(RESTOCK));
    assertThat(slow.rows()).containsExactly("[0]");
    read.assertMiss().assertHit();
  }

  @Test
  void aCommitThatIsDrainedAfterwards() {
    Read read = planned(stock());
    try (Pause feed = PAUSES.holdFeed(app)) {
      PAUSES.after(STOCK).interrupt(read::run, () -> app.write(RESTOCK));
      assertThat(read.assertFresh().rows()).containsExactly("[1]");
    }
  }

  @Test
  void anUnrelatedCommitDoesNotCostTheFill() {
    Read read = planned(stock());
    PAUSES
        .after(STOCK)
        .interrupt(read::run, () -> app.writeOutside("update book set stock = 9 where id = 3"));
    assertThat(read.assertFresh().hit()).isEqualTo(!mode.equals("table"));
  }

  @Test
  void aCommitToTheFarSideOfAJoin() {
    Read read =
        planned(
            app.sql(
                "select r.stars from book b join review r on r.book_id = b.id where b.genre = ?1",
                "rare"));
    PAUSES
        .after("select r.stars")
        .interrupt(read::run, () -> app.writeOutside("insert into review values (1, 1)"));
    read.assertMiss();
  }

  @Test
  void moreCommitsThanTheNodeRemembers() {
    Read read = planned(stock());
    planned(app.sql("select stars from review where book_id = 1"));
    PAUSES
        .after(STOCK)
        .interrupt(
            read::run,
            () -> {
              app.writeOutside(RESTOCK);
              try (Connection writer = app.database().connect()) {
                for (int i = 0; i < 22; i++) {
                  Database.execute(
                      writer, "insert into review select 9, g from generate_series(1, 500) g");
                  app.catchUp();
                }
              } catch (SQLException e) {
                throw new IllegalStateException(e);
              }
            });
    read.assertMiss();
  }

  @Test
  void aViewThatIsReplaced() {
    app.writeOutside("create view shelf as select id from book where id = 1");
    Read read = planned(app.sql("select id from shelf"));
    PAUSES
        .after("from shelf")
        .interrupt(
            read::run,
            () ->
                app.writeOutside(
                    "create or replace view shelf as select id from book where id = 2"));
    assertThat(read.assertFresh().rows()).containsExactly("[2]");
  }

  @Test
  void aSlowEntityLoad() {
    assertNotKept(Load.find(app, Book.class, 1), "from Book", () -> app.writeOutside(RESTOCK));
  }

  @Test
  void aSlowEntityLoadAgainstASchemaChange() {
    Load load = Load.find(app, Book.class, 1).cache();
    app.factory().getCache().evictAllRegions();
    PAUSES
        .after("from Book")
        .interrupt(
            load::run,
            () -> app.writeOutside("alter table book alter stock type int using stock + 1"));
    assertThat(load.assertFresh().text()).isEqualTo("1 a 1");
  }

  @Test
  void aSlowQueryThatSeedsALoad() {
    Load query = new Load(app, session -> session.createQuery("from Book", Book.class).list());
    query.run();
    Load.find(app, Book.class, 1).assertHit();
    app.factory().getCache().evictAllRegions();
    PAUSES.after("from Book").interrupt(query::run, () -> app.writeOutside(RESTOCK));
    Load.find(app, Book.class, 1).assertMiss();
    assertThat(Load.find(app, Book.class, 2).assertFresh().hit()).isEqualTo(!mode.equals("table"));
  }

  @Test
  void aSlowCollectionLoad() {
    assertNotKept(
        stars(1), "from review", () -> app.writeOutside("insert into review values (1, 1)"));
  }

  @Test
  void aSlowLoadOfAnEmptyCollection() {
    assertNotKept(
        stars(3), "from review", () -> app.writeOutside("insert into review values (3, 1)"));
  }

  @Test
  void aSlowNaturalIdLoad() {
    assertNotKept(
        byIsbn(),
        "from Book",
        () ->
            app.writeOutside(
                "update book set isbn = 'z' where id = 1; update book set isbn = 'a' where id ="
                    + " 2"));
  }

  @Test
  void aNaturalIdFromAnEntryThatIsAboutToBeEvicted() {
    Load first = Load.find(app, Book.class, 1).cache();
    byIsbn().cache();
    try (Pause feed = PAUSES.holdFeed(app)) {
      first.assertHit();
      app.factory().getCache().evictNaturalIdData();
      app.database()
          .execute(
              "update book set isbn = 'z' where id = 1; update book set isbn = 'a' where id = 2");
      // The select sees the change, while the cached entity that is found during it does not.
      app.factory()
          .inTransaction(
              session ->
                  session
                      .createQuery("from Book where id = 3", Object.class)
                      .setTupleTransformer((row, aliases) -> session.find(Book.class, 1))
                      .list());
    }
    app.catchUp();
    assertThat(byIsbn().assertFresh().text()).isEqualTo("2 a 0");
  }

  @Test
  void anEvictionCancelsAQuerysFill() {
    org.hibernate.Cache cache = app.factory().getCache();
    for (Runnable eviction :
        List.<Runnable>of(
            cache::evictDefaultQueryRegion, cache::evictQueryRegions, cache::evictAllRegions)) {
      Read read = planned(stock());
      PAUSES.after(STOCK).interrupt(read::run, eviction);
      read.assertMiss();
    }
  }

  @Test
  void anEvictionCancelsALoadsFill() {
    org.hibernate.Cache cache = app.factory().getCache();
    String role = Book.class.getName() + ".stars";
    assertNotKept(
        Load.find(app, Book.class, 1), "from Book", () -> cache.evictEntityData(Book.class, 1));
    assertNotKept(
        Load.find(app, Book.class, 1), "from Book", () -> cache.evictEntityData(Book.class));
    assertNotKept(stars(1), "from review", () -> cache.evictCollectionData(role, 1));
    assertNotKept(stars(1), "from review", () -> cache.evictCollectionData(role));
    assertNotKept(byIsbn(), "from Book", cache::evictNaturalIdData);
  }

  private static Load stars(int book) {
    return new Load(
        app, session -> session.find(Book.class, book).stars.stream().sorted().toList());
  }

  private static Load byIsbn() {
    return new Load(app, session -> session.bySimpleNaturalId(Book.class).load("a"));
  }

  private static void assertNotKept(Load load, String select, Runnable meanwhile) {
    load.cache();
    app.factory().getCache().evictAllRegions();
    PAUSES.after(select).interrupt(load::run, meanwhile);
    load.assertMiss();
  }
}
