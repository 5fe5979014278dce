package dev.transparentcache.tests.cases;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Modes;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.PersistenceException;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.Session;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;

/** What a connection's role and settings decide, they decide in every region. */
@ParameterizedClass
@Modes
class ConnectionStateTest {
  @Parameter String mode;

  private App app;

  @Entity(name = "Account")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  @NaturalIdCache
  static class Account {
    @Id int id;
    @NaturalId String name;

    @Formula("extract(hour from opened)")
    int hour;

    @ElementCollection
    @CollectionTable(name = "alias", joinColumns = @JoinColumn(name = "account_id"))
    @Column(name = "word")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<String> aliases;

    @Override
    public String toString() {
      return id + " " + name + " " + hour + " " + aliases;
    }
  }

  private static final List<Function<Session, Object>> READS =
      List.of(
          session ->
              session
                  .createQuery("select name, hour from Account", Object[].class)
                  .setCacheable(true)
                  .list()
                  .stream()
                  .map(Arrays::toString)
                  .toList(),
          session ->
              session
                  .createQuery("select a from Account join aliases a", String.class)
                  .setCacheable(true)
                  .list(),
          session -> session.find(Account.class, 1),
          session -> session.bySimpleNaturalId(Account.class).load("ada"));

  private void start(int connections) {
    String tables =
        "create table account (id int primary key, name text unique, opened timestamptz); create"
            + " table alias (account_id int, word text);";
    app =
        App.with(
                tables
                    + "insert into account values (1, 'ada', '2020-01-01 12:00Z'); insert into"
                    + " alias values (1, 'a')",
                "create schema other; set search_path = other;"
                    + tables
                    + "insert into account values (1, 'bob', '2020-01-01 13:00Z'), (2, 'ada',"
                    + " '2020-01-01 14:00Z'); insert into alias values (1, 'b')",
                "reset search_path")
            .entities(Account.class)
            .set("hibernate.hbm2ddl.auto", "none")
            .signatures(mode)
            .pool(pool -> pool.setMaximumPoolSize(connections))
            .start();
    app.database()
        .executeAs(
            Database.SUPERUSER,
            "do $$ begin create role clerk; exception when duplicate_object then null; end $$",
            "grant clerk to app");
    loads().forEach(Load::cache);
  }

  @AfterEach
  void close() {
    app.close();
  }

  private List<Load> loads() {
    return READS.stream().map(read -> new Load(app, read)).toList();
  }

  /** Twice, so that both a wrong hit and a wrong fill would show. */
  private List<String> assertAsTheDatabase(Consumer<Session> setUp) {
    List<String> answers = new ArrayList<>();
    for (Load load : loads()) {
      String expected = outcome(setUp, load::uncached);
      for (int i = 0; i < 2; i++) {
        assertThat(outcome(setUp, session -> load.run(session).text())).isEqualTo(expected);
      }
      answers.add(expected);
    }
    return answers;
  }

  private String outcome(Consumer<Session> setUp, Function<Session, String> read) {
    try {
      return app.factory()
          .fromTransaction(
              session -> {
                setUp.accept(session);
                return read.apply(session);
              });
    } catch (PersistenceException e) {
      assertThat(e).hasStackTraceContaining("permission denied");
      return "denied";
    }
  }

  private static Consumer<Session> running(String sql) {
    return session -> session.doWork(connection -> Database.execute(connection, sql));
  }

  @Test
  void settingsOfOneTransaction() {
    start(3);
    List<String> usual = assertAsTheDatabase(session -> {});
    for (String sql :
        List.of(
            "set local search_path = other",
            "select set_config('search_path', 'other', true)",
            "set local time zone 'Asia/Tokyo'",
            "set local role clerk")) {
      assertThat(assertAsTheDatabase(running(sql))).as(sql).isNotEqualTo(usual);
      assertThat(assertAsTheDatabase(session -> {})).isEqualTo(usual);
    }
    loads().forEach(Load::cache);
  }

  @Test
  void settingsThatAPooledConnectionKeeps() {
    start(1);
    List<String> usual = assertAsTheDatabase(session -> {});
    for (String sql :
        List.of("set search_path = other", "set time zone 'Asia/Tokyo'", "set role clerk")) {
      String zone =
          app.factory()
              .fromSession(
                  session ->
                      session
                          .createNativeQuery("select current_setting('TimeZone')", String.class)
                          .getSingleResult());
      app.factory().inTransaction(running(sql));
      assertThat(assertAsTheDatabase(session -> {})).as(sql).isNotEqualTo(usual);
      app.factory()
          .inTransaction(running("reset role; reset search_path; set time zone '" + zone + "'"));
      assertThat(assertAsTheDatabase(session -> {})).isEqualTo(usual);
    }
  }

  @Test
  void anIsolationLevelSetThroughJdbc() {
    start(3);
    List<String> before = loads().stream().map(Load::uncached).toList();
    app.factory()
        .inSession(
            session -> {
              session.doWork(
                  connection ->
                      connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ));
              session.beginTransaction();
              loads().get(0).run(session);
              app.database().execute("update account set name = 'x'; update alias set word = 'x'");
              assertThat(loads()).map(load -> load.run(session).text()).isEqualTo(before);
              session.getTransaction().commit();
            });
    app.catchUp();
    assertThat(loads()).map(load -> load.assertFresh().text()).doesNotContainAnyElementsOf(before);
  }

  @Test
  void privilegesAndRowLevelSecurity() {
    start(3);
    app.writeOutside("grant select on account, alias to clerk");
    Consumer<Session> asClerk = running("set local role clerk");
    assertAsTheDatabase(asClerk);
    for (Load load : loads()) {
      outcome(asClerk, session -> load.run(session).text());
      assertThat(outcome(asClerk, session -> "hit: " + load.run(session).hit()))
          .isEqualTo("hit: true");
    }
    app.writeOutside("revoke select on alias from clerk");
    assertThat(assertAsTheDatabase(asClerk))
        .containsExactly("[[ada, " + hour() + "]]", "denied", "denied", "denied");
    app.writeOutside("grant select on alias to clerk", "revoke select on account from clerk");
    assertThat(assertAsTheDatabase(asClerk)).containsOnly("denied");

    app.writeOutside("grant select on account to clerk");
    loads().forEach(Load::cache);
    for (String table : List.of("alias", "account")) {
      app.writeOutside(
          ("alter table %1$s enable row level security, force row level security;"
                  + " create policy own on %1$s using (current_setting('app.may_read') = 'yes')")
              .formatted(table));
      assertThat(assertAsTheDatabase(running("set local app.may_read = 'yes'")))
          .isNotEqualTo(assertAsTheDatabase(running("set local app.may_read = 'no'")));
    }
  }

  private String hour() {
    return app.database().value("select extract(hour from opened) from account");
  }
}
