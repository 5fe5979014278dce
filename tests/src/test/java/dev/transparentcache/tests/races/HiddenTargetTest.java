package dev.transparentcache.tests.races;

import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import jakarta.persistence.Column;
import jakarta.persistence.DiscriminatorColumn;
import jakarta.persistence.DiscriminatorValue;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Table;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SQLSelect;
import org.hibernate.annotations.Subselect;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Another node moves a reference, and then this one hides the old target by an update that changes
 * no key that the database knows.
 */
class HiddenTargetTest {
  private static final String CLOSE = "update ground set open = false where id = ?1";

  /** PostgreSQL folds only some of its letters, and cuts it short. */
  private static final String FOREIGN =
      "ÜbungsPlatz_of_a_name_that_is_longer_than_the_catalog_has_room_for";

  private static final String MOVE = "update licence set ground = -ground where id = ?1";
  private static final String REVOKE = "update licence set valid = false where id = ?1";

  @Entity(name = "Ground")
  @DiscriminatorColumn(name = "kind")
  static class Ground {
    @Id int id;
  }

  @Entity(name = "Park")
  @DiscriminatorValue("park")
  static class Park extends Ground {}

  @Entity(name = "Coded")
  @Table(name = "ground")
  static class Coded {
    @Id int id;

    @Column(unique = true)
    int code;
  }

  @Entity(name = "CodedVisit")
  @Table(name = "visit")
  static class CodedVisit {
    @Id int id;

    @ManyToOne
    @JoinColumn(name = "ground", referencedColumnName = "code")
    Coded ground;
  }

  @Entity(name = "Viewed")
  @Table(name = "`Open Ground`")
  static class Viewed {
    @Id int id;
  }

  @Entity(name = "Selected")
  @Subselect("select id from ground where open")
  static class Selected {
    @Id int id;
  }

  @Entity(name = "Loaded")
  @Table(name = "ground")
  @SQLSelect(sql = "select id from ground where open and id = ?")
  static class Loaded {
    @Id int id;
  }

  @Entity(name = "Licensed")
  @Table(name = "ground")
  @SQLRestriction("id in (select l.id from licence l where l.valid)")
  static class Licensed {
    @Id int id;
  }

  @Entity(name = "Filtered")
  @Table(name = "ground")
  @FilterDef(name = "licensed", autoEnabled = true, applyToLoadByKey = true)
  @Filter(name = "licensed", condition = "id in (select l.id from licence l where l.valid)")
  static class Filtered {
    @Id int id;
  }

  @Entity(name = "Unkeyed")
  @Table(name = "ground")
  static class Unkeyed {
    @Id int code;
  }

  @Entity(name = "Foreign")
  @Table(name = FOREIGN)
  @SQLRestriction("open")
  static class Foreign {
    @Id int id;
  }

  @Entity(name = "Split")
  @Table(name = "ground")
  @SecondaryTable(name = "licence", pkJoinColumns = @PrimaryKeyJoinColumn(name = "ground"))
  static class Split {
    @Id int id;

    @Column(table = "licence")
    boolean valid;
  }

  @Entity(name = "Dependent")
  @Table(name = "licence")
  static class Dependent {
    @Id int id;

    @ManyToOne(optional = false)
    @JoinColumn(name = "ground")
    Foreign ground;
  }

  @Entity(name = "Computed")
  @Table(name = "plot")
  @SQLRestriction("licensed")
  static class Computed {
    @Id int id;
  }

  static Stream<Arguments> mappings() {
    return Stream.of(
        arguments(
            List.of(Ground.class, Park.class), "update ground set kind = 'Ground' where id = ?1"),
        arguments(
            List.of(Coded.class, CodedVisit.class), "update ground set code = -code where id = ?1"),
        arguments(List.of(Viewed.class), CLOSE),
        arguments(List.of(Computed.class), REVOKE),
        arguments(List.of(Split.class), MOVE),
        arguments(List.of(Dependent.class, Foreign.class), MOVE),
        arguments(List.of(Unkeyed.class), "update ground set code = -code where id = ?1"),
        arguments(List.of(Foreign.class), CLOSE.replace("ground", FOREIGN)),
        arguments(List.of(Selected.class), CLOSE),
        arguments(List.of(Loaded.class), CLOSE),
        arguments(List.of(Licensed.class), REVOKE),
        arguments(List.of(Filtered.class), REVOKE));
  }

  @ParameterizedTest
  @MethodSource("mappings")
  void noHitRefersToIt(List<Class<?>> entities, String hiding) throws SQLException {
    StatementPauses calls = new StatementPauses();
    try (App app =
            App.with(
                    "create table ground (id int primary key, kind text, code int, open bool)",
                    "insert into ground select n, 'park', n, true from generate_series(1, 3) n",
                    "create view \"Open Ground\" as select id from ground where open",
                    "create table " + FOREIGN + " as table ground",
                    "create table licence as select id, id as ground, true as valid from ground",
                    "create table plot as table ground",
                    "create function licensed(plot) returns bool stable language sql as 'select"
                        + " valid from licence where id = $1.id'",
                    "create table visit (id int primary key, ground int)",
                    "insert into visit values (1, 1)")
                .entities(entities.toArray(Class<?>[]::new))
                .set("hibernate.hbm2ddl.auto", "none")
                .option("forecast_writes", "always")
                .option("max_staleness", "60s")
                .wrapDataSource(calls::wrap)
                .start();
        Connection otherNode = app.database().connect()) {
      Read references = app.sql("select ground from visit").cache();
      calls.starveFeed(app);
      hide(app, hiding, 3);
      Waits.outlastSchemaBound();
      references.assertHit();

      Database.execute(otherNode, "update visit set ground = 2");
      hide(app, hiding, 1);

      references.assertFresh();
    }
  }

  private static void hide(App app, String sql, int id) {
    app.factory()
        .inTransaction(
            session -> session.createNativeMutationQuery(sql).setParameter(1, id).executeUpdate());
  }
}
