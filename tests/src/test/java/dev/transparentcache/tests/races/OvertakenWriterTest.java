package dev.transparentcache.tests.races;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import jakarta.persistence.Column;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.Entity;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.query.MutationQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** This node's writes, just after another node has changed a row or stopped a capture. */
class OvertakenWriterTest {
  private static final String[] JOBS = {
    "create table job (id int primary key, state text, tries int)",
    "insert into job values (1, 'NEW', 0), (2, 'NEW', 0), (3, 'OLD', 0)"
  };

  private final StatementPauses calls = new StatementPauses();

  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void aTransactionSeesItsOwnWriteJustAfterAnUnwatching(boolean freshWriters, boolean emptied)
      throws SQLException {
    try (App app = jobs().option("fresh_writers", freshWriters).start();
        Connection writer = app.database().begin();
        Connection otherNode = app.database().connect()) {
      Read tries = app.sql("select tries from job where id = ?1", 1).cache();
      app.write("update job set tries = 0 where id = 3");
      if (emptied) {
        Database.execute(writer, "update job set tries = 1 where id = 2");
      }
      calls.starveFeed(app);
      Waits.outlastSchemaBound();
      tries.assertHit();

      Database.execute(otherNode, "select transparent_cache.try_unwatch('job')");

      app.factory()
          .inTransaction(
              session -> {
                App.execute(session, "update job set tries = 7 where id = 1");
                assertThat(tries.run(session).rows()).isEqualTo(tries.uncached(session));
              });
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"delete from job where state = ?1", "update job set tries = 7 where state = ?1"})
  void noReadShowsARowAsItWasBeforeThisFactorysWrite(String write) throws SQLException {
    try (App app = jobs().start();
        Connection otherNode = app.database().connect()) {
      Read waiting = app.sql("select id, tries from job where state = ?1", "NEW").cache();
      calls.starveFeed(app);
      execute(app, write, "OLD");
      Waits.outlastSchemaBound();
      waiting.assertHit();

      Database.execute(otherNode, "update job set state = 'DONE' where id = 1");
      assertThat(execute(app, write, "DONE")).isEqualTo(1);

      waiting.assertFresh();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "delete from team where id = ?1",
        "update team set id = -id where id = ?1",
        "update team set code = -code where id = ?1",
        "update club set deleted = true where id = ?1",
        "update league set open = false where id = ?1"
      })
  void noReadRefersToAKeyThatThisFactoryHasRemoved(String removal) throws SQLException {
    Database database = Postgres.newDatabase();
    try (App app =
            App.on(database)
                .entities(Team.class, Club.class, League.class, Player.class)
                .option("forecast_writes", "always")
                .option("max_staleness", "60s")
                .wrapDataSource(calls::wrap)
                .start();
        Connection otherNode = database.connect()) {
      database.execute(
          "insert into team (id, code, name) values (1, 1, 'a'), (2, 2, 'b'), (3, 3, 'c')",
          "insert into club (id, name, deleted) select id, name, false from team",
          "insert into league (id, name, open) select id, name, true from team",
          "insert into player (id, team_id, former, club_id, league_id) values (1, 1, 1, 1, 1)");
      Read players = app.hql("from Player").cache();
      calls.starveFeed(app);
      execute(app, removal, 3);
      Waits.outlastSchemaBound();
      players.assertHit();

      Database.execute(
          otherNode, "update player set team_id = 2, former = 2, club_id = 2, league_id = 2");
      execute(app, removal, 1);

      players.assertFresh();
    }
  }

  @Test
  void aLookupByKeyShowsTheRowThatThisFactoryHasInserted() throws SQLException {
    try (App app = jobs().start();
        Connection otherNode = app.database().connect()) {
      String byKey = "select id, state from job where id = ?1";
      String insert = "insert into job (id, state) values (?1, ?2)";
      app.sql(byKey, 77).cache();
      Read waiting = app.sql("select id, state from job where state = ?1", "NEW").cache();
      calls.starveFeed(app);
      execute(app, insert, 9, "OLD");
      app.sql(byKey, 2).assertCovered();
      Waits.outlastSchemaBound();
      waiting.assertHit();

      Database.execute(otherNode, "delete from job where id = 1");
      execute(app, insert, 1, "AGAIN");

      app.sql(byKey, 1).assertFresh();
    }
  }

  @Entity(name = "Team")
  static class Team {
    @Id int id;

    @Column(unique = true)
    int code;

    String name;
  }

  @Entity(name = "Club")
  @SoftDelete
  static class Club {
    @Id int id;
    String name;
  }

  @Entity(name = "League")
  @SQLRestriction("open")
  static class League {
    @Id int id;
    String name;
    boolean open;
  }

  @Entity(name = "Player")
  static class Player {
    @Id int id;

    @ManyToOne
    @JoinColumn(foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
    Team team;

    @ManyToOne
    @JoinColumn(name = "former", referencedColumnName = "code")
    Team former;

    @ManyToOne Club club;
    @ManyToOne League league;

    @Override
    public String toString() {
      return Arrays.asList(
              team == null ? null : team.name,
              former == null ? null : former.name,
              club == null ? null : club.name,
              league == null ? null : league.name)
          .toString();
    }
  }

  private App.Builder jobs() {
    return App.with(JOBS)
        .option("forecast_writes", "always")
        .option("max_staleness", "60s")
        .wrapDataSource(calls::wrap);
  }

  private static int execute(App app, String sql, Object... values) {
    return app.factory()
        .fromTransaction(
            session -> {
              MutationQuery write = session.createNativeMutationQuery(sql);
              for (int i = 0; i < values.length; i++) {
                write.setParameter(i + 1, values[i]);
              }
              return write.executeUpdate();
            });
  }
}
