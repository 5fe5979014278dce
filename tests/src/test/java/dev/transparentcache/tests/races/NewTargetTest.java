package dev.transparentcache.tests.races;

import static dev.transparentcache.tests.support.StatementPauses.DRAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import jakarta.persistence.Cacheable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.Table;
import java.util.function.Consumer;
import org.hibernate.Session;
import org.hibernate.annotations.HQLSelect;
import org.hibernate.annotations.SQLSelect;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A load has lacked a row. Another node adds it with a reference, which a session then follows. */
class NewTargetTest {
  private static final String ADD =
      "insert into ground values (4, 4); insert into visit values (2, 4)";

  private final StatementPauses calls = new StatementPauses();

  @Entity(name = "Ground")
  @Cacheable
  static class Ground {
    @Id int id;

    @Column(unique = true)
    int code;
  }

  @Entity(name = "Visit")
  @Table(name = "visit")
  static class ById {
    @Id int id;

    @ManyToOne
    @JoinColumn(name = "ground")
    Ground ground;

    @Override
    public String toString() {
      return ground == null ? "none" : "ground " + ground.id;
    }
  }

  @Entity(name = "Visit")
  @Table(name = "visit")
  static class ByCode {
    @Id int id;

    @ManyToOne
    @JoinColumn(name = "ground", referencedColumnName = "code")
    Ground ground;

    @Override
    public String toString() {
      return ground == null ? "none" : "ground " + ground.id;
    }
  }

  @Entity(name = "Ground")
  @SQLSelect(sql = "select id from ground where id = ?")
  static class BySql {
    @Id int id;
  }

  @Entity(name = "Ground")
  @HQLSelect(query = "from Ground where id = ?1")
  static class ByHql {
    @Id int id;
  }

  @ParameterizedTest
  @ValueSource(strings = {"false", "always"})
  @SuppressWarnings("removal") // Hibernate 6.6 has no other way
  void aBatchFindsIt(String keepCurrent) {
    try (App app = start(ById.class, 2, keepCurrent)) {
      assertFound(app, session -> session.byMultipleIds(Ground.class).multiLoad(4, 2));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"false", "always"})
  void aLoadByUniqueKeyFindsIt(String keepCurrent) {
    try (App app = start(ByCode.class, 1, keepCurrent)) {
      assertFound(
          app,
          session -> {
            try {
              session.createNativeQuery("select 9 as id, 4 as ground", ByCode.class).list();
            } catch (PersistenceException dangling) {
              // Only some versions mind, and the load has been cached by then.
            }
          });
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {BySql.class, ByHql.class})
  void soDoesTheEntitysOwnLoader(Class<?> ground) {
    try (App app =
        schema()
            .entities(ground)
            .set("hibernate.hbm2ddl.auto", "none")
            .option("cache_all_queries", true)
            .start()) {
      Load absent = Load.find(app, ground, 4).cache();
      calls.starveFeed(app);
      Waits.outlastSchemaBound();
      absent.assertHit();

      app.database().execute(ADD);

      try (Session session = app.factory().openSession()) {
        int reference =
            session
                .createNativeQuery("select max(ground) from visit", Integer.class)
                .setCacheable(false)
                .getSingleResult();
        assertThat(session.find(ground, reference)).as("ground %d", reference).isNotNull();
      }
    }
  }

  @Test
  void soDoesABatchWhoseBacklogTakesItAway() {
    try (App app = start(ById.class, 2, "always")) {
      app.database().execute(ADD);
      visits(app).run();
      app.writeOutside("update ground set code = -code");
      visits(app).assertFresh();
      assertThat(app.patches()).isPositive();
      Read other = app.sql("select code from ground where id = 1").cache();
      app.writeOutside("delete from visit where id = 2; delete from ground where id = 4");
      calls.starveFeed(app);
      Waits.outlastSchemaBound();
      other.assertHit();

      app.database().execute(ADD);

      assertThat(visits(app).assertFresh().text()).isEqualTo("[ground 2, ground 4]");
    }
  }

  @Test
  void aBatchThatHasAllItsRowsNeedsNoDrain() {
    try (App app = start(ById.class, 5, "false")) {
      app.database().execute("insert into visit values (2, 3)");
      visits(app).run();
      calls.starveFeed(app);
      Background.await(
          "a hit with no drain",
          () -> {
            calls.resetCounts();
            visits(app).run();
            return calls.count(DRAIN) == 0 && calls.count("from Ground") == 0;
          });
    }
  }

  private void assertFound(App app, Consumer<Session> lacking) {
    app.factory().inSession(lacking::accept);
    visits(app).run();
    calls.starveFeed(app);
    Waits.outlastSchemaBound();
    calls.resetCounts();
    app.factory().inSession(lacking::accept);
    assertThat(calls.count("from Ground")).as("loads that were no hit").isZero();

    app.database().execute(ADD);

    assertThat(visits(app).assertFresh().text()).isEqualTo("[ground 2, ground 4]");
  }

  /** The query itself is not cached. */
  private static Load visits(App app) {
    return new Load(
        app, session -> session.createQuery("from Visit order by id", Object.class).list());
  }

  private App start(Class<?> visit, int batch, String keepCurrent) {
    return schema()
        .entities(Ground.class, visit)
        .set("hibernate.hbm2ddl.auto", "none")
        .set("hibernate.default_batch_fetch_size", batch)
        .option("keep_current", keepCurrent)
        .start();
  }

  private App.Builder schema() {
    return App.with(
            "create table ground (id int primary key, code int unique)",
            "insert into ground select n, n from generate_series(1, 3) n",
            "create table visit (id int primary key, ground int references ground)",
            "insert into visit values (1, 2)")
        .option("max_staleness", "60s")
        .wrapDataSource(calls::wrap);
  }
}
