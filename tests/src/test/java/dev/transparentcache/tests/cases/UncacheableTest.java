package dev.transparentcache.tests.cases;

import static dev.transparentcache.tests.support.App.execute;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SQL whose result can change without a write that the cache would see. */
class UncacheableTest extends InEachMode {
  @BeforeParameterizedClassInvocation
  static void start(String mode) {
    app =
        App.with(
                "create table item (id int primary key, expires timestamptz, doc jsonb)",
                "insert into item values (1, '2999-01-01', '{\"a\": 1}')",
                "create table rate (factor int); insert into rate values (2)",
                "create sequence counter",
                "create view unexpired as select id from item where expires > now()",
                "create view outer_view as select id from unexpired",
                "create function factor() returns int stable language plpgsql as 'begin return"
                    + " (select factor from rate); end'",
                "create table secret (id int); alter table secret enable row level security")
            .signatures(mode)
            .start();
    app.database()
        .executeAs(
            Database.SUPERUSER,
            "create extension file_fdw; create server files foreign data wrapper file_fdw",
            "create foreign table remote (id int) server files options (filename 'PG_VERSION')",
            "grant select on remote to app");
  }

  private static void assertNeverCached(Read read) {
    long bypasses = app.cache().health().counts().bypasses();
    read.assertNeverCached("Ran uncached: ");
    assertThat(app.cache().health().counts().bypasses()).isEqualTo(bypasses + 3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select id from item where expires > current_timestamp",
        "select id from item where expires > now()",
        "select id from item where expires > current_date",
        "select id from item where expires > localtimestamp",
        "select id from item where expires > clock_timestamp()",
        "select id from item where expires > 'now'",
        "select id from item where expires > timestamptz ' Tomorrow '",
        "select cast(age(expires) as text) from item",
        "select id from item order by random()",
        "select gen_random_uuid()",
        "select nextval('counter')",
        "select last_value from counter",
        "select current_setting('application_name')",
        "select pg_backend_pid()",
        "select id from item tablesample bernoulli (50)",
        "select id from unexpired",
        "select id from outer_view",
        "select count(*) from pg_stat_activity",
        "select cast(xmin as text) from item",
        "select id from secret",
        "select id from remote",
        "select id from item for share",
        "show time zone",
        "explain select id from item"
      })
  void runsUncachedAndSaysSo(String sql) {
    assertNeverCached(app.sql(sql));
  }

  @Test
  void aParameterThatMeansNow() {
    String sql = "select id from item where expires > cast(?1 as timestamptz)";
    assertNeverCached(app.sql(sql, "now"));
    assertNeverCached(app.sql(sql, "yesterday"));
  }

  @Test
  void sqlThatTheParserRejectsStillRuns() {
    Read read =
        app.sql("select x from item, xmltable('/a' passing '<a>1</a>' columns x int path '.')");
    assertNeverCached(read);
    assertThat(read.run().rows()).containsExactly("[1]");
  }

  @Test
  void aFunctionThatReadsATable() {
    Read read = app.sql("select id * factor() from item");
    assertNeverCached(read);
    app.write("update rate set factor = 3");
    assertThat(read.run().rows()).containsExactly("[3]");
  }

  @Test
  void aTemporaryTableIsItsConnectionsAlone() {
    Read shadowed = app.sql("select id from item").cache();
    Read own = app.sql("select id from scratch");
    app.factory()
        .inTransaction(
            session ->
                execute(
                    session,
                    "create temp table item as select 7 as id; create temp table scratch as select"
                        + " 8 as id"));
    // Whichever connection has the tables, holding them all at once reaches it.
    List<Session> sessions = Stream.generate(app.factory()::openSession).limit(5).toList();
    Set<List<String>> answers = new HashSet<>();
    for (Session session : sessions) {
      session.beginTransaction();
      List<String> rows = shadowed.run(session).rows();
      assertThat(rows).isEqualTo(shadowed.uncached(session));
      answers.add(rows);
      if (rows.contains("[7]")) {
        own.run(session);
        assertThat(own.run(session)).isEqualTo(new Read.Answer(List.of("[8]"), false));
        execute(session, "drop table pg_temp.item, scratch");
      }
    }
    for (Session session : sessions) {
      session.getTransaction().commit();
      session.close();
    }
    assertThat(answers).containsExactlyInAnyOrder(List.of("[1]"), List.of("[7]"));
    shadowed.cache();
  }
}
