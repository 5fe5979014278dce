package dev.transparentcache.tests.graphs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.Table;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.SharedSessionContract;
import org.hibernate.annotations.Formula;
import org.hibernate.type.descriptor.ValueExtractor;
import org.hibernate.type.descriptor.WrapperOptions;
import org.hibernate.type.descriptor.java.JavaType;
import org.hibernate.type.descriptor.jdbc.BasicExtractor;
import org.hibernate.type.descriptor.jdbc.VarcharJdbcType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each story must end the same with the cache as without. */
class TwinStoriesTest {
  @Entity(name = "Item")
  @Table(name = "item")
  static class Item {
    @Id int id;
    String name;
    int stock;

    @Override
    public String toString() {
      return id + ":" + name + ":" + stock;
    }
  }

  @Entity(name = "Ranked")
  @Table(name = "ranked")
  @Cacheable
  static class Ranked {
    @Id int id;
    int score;

    @Formula("rank() over (order by score)")
    long place;
  }

  /** Falls back to NULL for what it cannot parse, as many JSON types do. */
  public static class Lenient extends VarcharJdbcType {
    @Override
    public <X> ValueExtractor<X> getExtractor(JavaType<X> type) {
      return new BasicExtractor<>(type, this) {
        @Override
        protected X doExtract(ResultSet row, int column, WrapperOptions options)
            throws SQLException {
          if (row.getObject(column) == null) {
            return null;
          }
          try {
            return type.wrap(row.getString(column), options);
          } catch (Exception unreadable) {
            return null;
          }
        }

        @Override
        protected X doExtract(CallableStatement call, int index, WrapperOptions options) {
          throw new UnsupportedOperationException();
        }

        @Override
        protected X doExtract(CallableStatement call, String name, WrapperOptions options) {
          throw new UnsupportedOperationException();
        }
      };
    }
  }

  @Entity(name = "Doc")
  @Table(name = "doc")
  @Cacheable
  static class Doc {
    @Id int id;
    int views;

    @org.hibernate.annotations.JdbcType(Lenient.class)
    String body;
  }

  interface Story {
    Object tell(App app, boolean cached) throws Exception;
  }

  private static void twins(Story story, String... schema) throws Exception {
    twins(b -> b, story, schema);
  }

  private static void twins(UnaryOperator<App.Builder> setup, Story story, String... schema)
      throws Exception {
    List<String> ends = new ArrayList<>();
    for (boolean cached : new boolean[] {false, true}) {
      List<String> all =
          new ArrayList<>(
              List.of(
                  "create table item (id int primary key, name text, stock int)",
                  "insert into item select i, 'n' || i, 10 from generate_series(1, 5) i",
                  "create table ranked (id int primary key, score int)",
                  "insert into ranked values (1, 10), (2, 20), (3, 30)",
                  "create table doc (id int primary key, views int, body text)",
                  "insert into doc values (1, 0, 'precious')"));
      all.addAll(List.of(schema));
      App.Builder builder =
          setup.apply(
              App.with(all.toArray(String[]::new))
                  .entities(Item.class, Ranked.class, Doc.class)
                  .set("hibernate.hbm2ddl.auto", "none")
                  .option("cache_all_queries", true));
      try (App app = (cached ? builder : builder.withoutCache()).start()) {
        ends.add(String.valueOf(story.tell(app, cached)));
        if (cached) {
          assertThat(app.cache().health().counts().hits()).as(app.cache().report()).isPositive();
        }
      }
    }

    assertThat(ends.get(1)).isEqualTo(ends.get(0));
  }

  private static <T> T warm(App app, Function<Session, T> read) {
    app.factory().fromSession(read);
    app.factory().fromSession(read);
    return app.factory().fromSession(read);
  }

  private static String sql(Session session, String sql) {
    return Arrays.deepToString(session.createNativeQuery(sql, Object.class).list().toArray());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWindowFormulaIsNotSeeded(boolean all) throws Exception {
    twins(
        b -> b.option("cache_all_queries", all),
        (app, cached) -> {
          warm(app, s -> s.createQuery("from Ranked", Ranked.class).setCacheable(true).list());
          return app.factory().fromSession(s -> s.find(Ranked.class, 3).place);
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTypeThatCatchesExceptionsGetsItsValue(boolean all) throws Exception {
    twins(
        b -> b.option("cache_all_queries", all),
        (app, cached) -> {
          warm(app, s -> s.find(Ranked.class, 1));
          String read = warm(app, s -> s.find(Doc.class, 1).body);
          app.factory().inTransaction(s -> s.find(Doc.class, 1).views++);
          return read + "/" + app.database().value("select body from doc");
        });
  }

  @Test
  void aLockThatALaterFetchWaitedForMakesReadsFresh() throws Exception {
    twins(
        b -> b.set("hibernate.jdbc.fetch_size", "2").option("max_staleness", "1h"),
        (app, cached) -> {
          warm(app, s -> s.find(Ranked.class, 1));
          Function<Session, Object> score =
              s -> s.createQuery("select score from Ranked where id = 1", Object.class).list();
          warm(app, score);
          try (Connection other = app.database().begin()) {
            Database.execute(
                other,
                "update item set stock = 9 where id = 5",
                "update ranked set score = 11 where id = 1");
            CompletableFuture<Object> result =
                CompletableFuture.supplyAsync(
                    () ->
                        app.factory()
                            .fromTransaction(
                                s -> {
                                  List<Item> items =
                                      s.createQuery("from Item order by id", Item.class)
                                          .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                                          .list();
                                  return items.get(4) + " " + score.apply(s);
                                }));
            Background.await(
                "the wait for the lock",
                () -> app.database().value("select 1 from pg_locks where not granted") != null);
            if (cached) {
              // Stands for the drain that any other reader or the timer causes meanwhile.
              app.catchUp();
            }
            other.commit();
            return result.get(20, TimeUnit.SECONDS);
          }
        });
  }

  private static Object secondTransactionOfAChild(
      App app, Function<Session, SharedSessionContract> open) {
    Function<SharedSessionContract, Object> name =
        s -> s.createQuery("select name from Item where id = 1", Object.class).list();
    warm(app, name::apply);
    try (Session parent = app.factory().openSession();
        SharedSessionContract child = open.apply(parent)) {
      parent.beginTransaction();
      assertThat(name.apply(child)).isEqualTo(List.of("n1"));
      parent.getTransaction().commit();
      app.database().execute("update item set name = 'new' where id = 1");
      parent.beginTransaction();
      Object second = name.apply(child);
      parent.getTransaction().commit();
      return second;
    }
  }

  @Test
  void aChildSessionIsFreshInEachTransaction() throws Exception {
    twins(
        b -> b.option("max_staleness", "1h"),
        (app, cached) ->
            secondTransactionOfAChild(app, s -> s.sessionWithOptions().connection().openSession()));
  }

  @Test
  void aStatelessChildSessionIsFreshInEachTransaction() throws Exception {
    org.junit.jupiter.api.Assumptions.assumeFalse(
        org.hibernate.Version.getVersionString().startsWith("6."));
    twins(
        b -> b.option("max_staleness", "1h"),
        (app, cached) ->
            secondTransactionOfAChild(
                app,
                s -> {
                  try {
                    Object options = Session.class.getMethod("statelessWithOptions").invoke(s);
                    Class<?> type = Class.forName("org.hibernate.SharedStatelessSessionBuilder");
                    type.getMethod("connection").invoke(options);
                    return (SharedSessionContract) type.getMethod("open").invoke(options);
                  } catch (ReflectiveOperationException e) {
                    throw new IllegalStateException(e);
                  }
                }));
  }

  @Test
  void aViewThatTheTransactionReplacesThroughAFunctionShows() throws Exception {
    twins(
        (app, cached) -> {
          warm(app, s -> sql(s, "select n from v"));
          return app.factory()
              .fromTransaction(
                  s -> {
                    sql(s, "select n from v");
                    sql(s, "select rebuild()");
                    return sql(s, "select n from v");
                  });
        },
        "create view v as select name n from item where id = 1",
        "create function rebuild() returns int language plpgsql as $$ begin create or replace view"
            + " v as select name n from item where id = 2; return 1; end $$");
  }

  @Test
  void tablesThatAProcedureSwapsShowOnceItsCommitReturns() throws Exception {
    twins(
        (app, cached) -> {
          warm(app, s -> sql(s, "select n from live"));
          app.factory().inTransaction(s -> App.execute(s, "call swap()"));
          return app.factory().fromTransaction(s -> sql(s, "select n from live"));
        },
        "create table live (n int primary key); insert into live values (1)",
        "create table staging (n int primary key); insert into staging values (2)",
        "create procedure swap() language plpgsql as $$ begin alter table live rename to old;"
            + " alter table staging rename to live; end $$");
  }

  @Test
  void aPartitionThatAFunctionDropsIsGoneOnceItsCommitReturns() throws Exception {
    twins(
        (app, cached) -> {
          warm(app, s -> sql(s, "select count(*) from p"));
          app.factory().inTransaction(s -> sql(s, "select retention()"));
          return app.factory().fromTransaction(s -> sql(s, "select count(*) from p"));
        },
        "create table p (n int primary key) partition by list (n); create table p1 partition of p"
            + " for values in (1); create table p2 partition of p for values in (2); insert into p"
            + " values (1), (2)",
        "create function retention() returns int language plpgsql as $$ begin drop table p1; return"
            + " 1; end $$");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theDataSourceIsAskedWhileItsThreadLocalIsAsAtBegin(boolean check) throws Exception {
    ThreadLocal<String> user = ThreadLocal.withInitial(() -> "nobody");
    twins(
        b ->
            b.option("check_connections", check)
                .wrapDataSource(
                    source ->
                        (DataSource)
                            java.lang.reflect.Proxy.newProxyInstance(
                                getClass().getClassLoader(),
                                new Class<?>[] {DataSource.class},
                                (proxy, method, arguments) -> {
                                  Object result = method.invoke(source, arguments);
                                  if (result instanceof Connection connection) {
                                    Database.execute(
                                        connection, "set app.who = '" + user.get() + "'");
                                  }
                                  return result;
                                })),
        (app, cached) -> {
          warm(app, s -> s.find(Item.class, 1));
          try (Session s = app.factory().openSession()) {
            user.set("alice");
            s.beginTransaction();
            s.remove(s.getReference(Item.class, 1));
            user.remove();
            s.getTransaction().commit();
          }
          return app.database().value("select who from audit");
        },
        "create table audit (who text)",
        "create function note() returns trigger language plpgsql as $$ begin insert into audit"
            + " values (current_setting('app.who')); return null; end $$",
        "create trigger note after delete on item for each row execute function note()");
  }

  @Test
  void aRespeltPathThatComesToDifferIsNotServedTheOthersRows() throws Exception {
    twins(
        b -> b.pool(p -> p.setMaximumPoolSize(3)),
        (app, cached) -> {
          String query = "select name from item where id = 1";
          warm(app, s -> sql(s, query));
          app.write("set search_path = extra, public");
          try (Session s = app.factory().openSession()) {
            s.beginTransaction();
            String path = sql(s, "show search_path");
            s.doWork(c -> Database.execute(c, "select 1"));
            app.database()
                .execute(
                    "create schema extra; create table extra.item (id int primary key, name text);"
                        + " insert into extra.item values (1, 'extra')");
            Background.sleep(250);
            warm(app, other -> sql(other, query));
            String result = path + sql(s, query);
            s.getTransaction().commit();
            return result;
          }
        });
  }

  @Test
  void aWritableQueryInAReadOnlyByDefaultSessionLosesNoUpdate() throws Exception {
    twins(
        b -> b.option("max_staleness", "1h"),
        (app, cached) -> {
          Function<Session, Item> read =
              s ->
                  s.createQuery("from Item where id = 1", Item.class)
                      .setReadOnly(false)
                      .uniqueResult();
          warm(app, read);
          app.database().execute("update item set name = 'new' where id = 1");
          try (Session s = app.factory().openSession()) {
            s.setDefaultReadOnly(true);
            s.beginTransaction();
            read.apply(s).stock--;
            s.getTransaction().commit();
          }
          return app.database().value("select name || stock from item where id = 1");
        });
  }

  @Test
  void aSessionLockTakenOutsideATransactionMakesReadsFresh() throws Exception {
    twins(
        b -> b.option("max_staleness", "1h"),
        (app, cached) -> {
          warm(app, s -> s.find(Item.class, 1));
          app.database().execute("update item set name = 'new' where id = 1");
          return app.factory()
              .fromSession(
                  s -> {
                    sql(s, "select pg_try_advisory_lock(1)");
                    return s.find(Item.class, 1);
                  });
        });
  }

  @Test
  void aMigrationThroughAnotherConnectionIsSeenByAWriter() throws Exception {
    twins(
        (app, cached) -> {
          warm(app, s -> s.find(Item.class, 1));
          try (Connection other = app.database().connect()) {
            if (cached) {
              app.catchUp();
            }
            Database.execute(other, "alter table item alter name type text using upper(name)");
          }
          app.factory().inTransaction(s -> s.find(Item.class, 1).stock--);
          return app.database().value("select name || stock from item where id = 1");
        });
  }

  private static String outcome(Callable<Object> work) {
    try {
      return String.valueOf(work.call());
    } catch (Exception e) {
      return e.getClass().getName();
    }
  }

  @Test
  void aKeyThatAChildTableRepeatsIsNotSeeded() throws Exception {
    twins(
        (app, cached) -> {
          warm(app, s -> s.createQuery("from Item where name = 'old'", Item.class).list());
          return outcome(() -> app.factory().fromSession(s -> s.find(Item.class, 1)));
        },
        "create table item_archive () inherits (item); insert into item_archive values (1, 'old',"
            + " 0)");
  }

  @Test
  void aQueryTimeoutHoldsOnALockedTable() throws Exception {
    twins(
        (app, cached) -> {
          warm(app, s -> s.find(Ranked.class, 1));
          try (Connection other = app.database().begin()) {
            Database.execute(other, "lock table item");
            long start = System.nanoTime();
            return outcome(
                    () ->
                        app.factory()
                            .fromTransaction(
                                s -> s.createQuery("from Item", Item.class).setTimeout(1).list()))
                + (System.nanoTime() - start < 3_000_000_000L);
          }
        });
  }

  @Test
  void aPathThatStartsWithTheTemporarySchemaWorks() throws Exception {
    twins(
        (app, cached) -> {
          warm(app, s -> s.find(Item.class, 1));
          return outcome(
              () ->
                  app.factory()
                      .fromTransaction(
                          s -> {
                            App.execute(s, "set transaction read only");
                            App.execute(s, "set local search_path = pg_temp, public");
                            return s.find(Item.class, 1) + " " + s.find(Item.class, 2);
                          }));
        });
  }

  @Test
  void aPoolWithoutAutoCommitKeepsItsTransactions() throws Exception {
    twins(
        b ->
            b.pool(p -> p.setAutoCommit(false))
                .set("hibernate.connection.provider_disables_autocommit", "true"),
        (app, cached) -> {
          warm(app, s -> s.find(Item.class, 1));
          try (Session s = app.factory().openSession()) {
            s.beginTransaction();
            s.find(Item.class, 1).stock = 1;
            s.flush();
            s.getTransaction().rollback();
            s.clear();
            s.beginTransaction();
            s.find(Item.class, 1).stock++;
            s.getTransaction().commit();
          }
          return warm(app, s -> s.find(Item.class, 1));
        });
  }

  @Test
  void aPartitionThatAFunctionDropsIsGoneInAutoCommitToo() throws Exception {
    twins(
        (app, cached) -> {
          warm(app, s -> sql(s, "select count(*) from p"));
          return app.factory()
              .fromSession(s -> sql(s, "select retention()") + sql(s, "select count(*) from p"));
        },
        "create table p (n int primary key) partition by list (n); create table p1 partition of p"
            + " for values in (1); create table p2 partition of p for values in (2); insert into p"
            + " values (1), (2)",
        "create function retention() returns int language plpgsql as $$ begin drop table p1; return"
            + " 1; end $$");
  }

  @Test
  void aViewThatLocksMakesReadsFresh() throws Exception {
    twins(
        b -> b.option("max_staleness", "1h"),
        (app, cached) -> {
          warm(app, s -> s.find(Ranked.class, 1));
          warm(app, s -> s.find(Item.class, 2));
          return app.factory()
              .fromTransaction(
                  s -> {
                    s.find(Item.class, 2);
                    app.database().execute("update ranked set score = 11 where id = 1");
                    sql(s, "select * from next_job");
                    return s.find(Ranked.class, 1).score;
                  });
        },
        "create view next_job as select id from item where id = 1 for update");
  }
}
