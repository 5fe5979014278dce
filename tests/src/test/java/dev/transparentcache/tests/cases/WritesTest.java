package dev.transparentcache.tests.cases;

import static dev.transparentcache.tests.support.App.execute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.cases.Shop.Company;
import dev.transparentcache.tests.cases.Shop.Product;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.LockModeType;
import jakarta.persistence.PersistenceException;
import java.io.IOException;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.Session;
import org.hibernate.StatelessSession;
import org.hibernate.query.Query;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;

/** Every route by which a row can change, and what each transaction may see of it. */
class WritesTest extends OnTheShop {
  private static final String REPRICE = "update product set price = price + 1 where id = 1";

  private static Read products() {
    return app.hql("from Product where company.id = ?1", 1);
  }

  /** The change shows inside its transaction, to nobody else until the commit, and to all after. */
  private static void assertFollowsTransaction(Read read, Consumer<Session> change) {
    List<String> before = read.cache().uncached();
    app.factory()
        .inTransaction(
            session -> {
              change.accept(session);
              session.flush();
              session.clear();
              List<String> own = read.run(session).rows();
              session.clear();
              assertThat(own).isEqualTo(read.uncached(session)).isNotEqualTo(before);
              assertThat(read.assertFresh().rows()).isEqualTo(before);
            });
    assertThat(read.assertFresh().rows()).isNotEqualTo(before);
  }

  @Test
  void aWriteToOtherRowsLeavesTheHit() {
    Read read = survives(products(), "update product set price = 0 where id = 3");
    for (Consumer<Session> write :
        List.<Consumer<Session>>of(
            session -> session.find(Product.class, 3).price++,
            session ->
                session
                    .createMutationQuery("update Product set price = 7 where id = 4")
                    .executeUpdate(),
            session -> execute(session, "update product set name = 'z' where company_id = 2"),
            session -> session.remove(session.find(Product.class, 5)))) {
      read.cache();
      app.factory().inTransaction(write);
      assertThat(read.assertFresh().hit()).isEqualTo(!mode.equals("table"));
    }
  }

  @Test
  void outsideWritesOfEveryKindShow() {
    Read read =
        products()
            .follows(
                "insert into product (id, company_id, price) values (6, 1, 0)",
                REPRICE,
                "update product set company_id = 1 where id = 5",
                "delete from product where id = 6",
                "insert into product (id, price) values (2, 0) on conflict (id) do update set price"
                    + " = 99");
    read.follows(
        "COPY",
        () -> {
          try (Connection connection = app.database().connect()) {
            copy(connection);
          } catch (SQLException e) {
            throw new IllegalStateException(e);
          }
          app.catchUp();
        });
    if (app.database().majorVersion() >= 15) {
      read.follows(
          "merge into product p using (values (7), (8)) v(id) on p.id = v.id when matched then"
              + " delete when not matched then insert (id, company_id, price) values (v.id, 1, 0)");
    }
    read.follows("truncate product cascade");
  }

  private static void copy(Connection connection) throws SQLException {
    try {
      connection
          .unwrap(PGConnection.class)
          .getCopyAPI()
          .copyIn("copy product (id, company_id, price) from stdin", new StringReader("7\t1\t0\n"));
    } catch (IOException e) {
      throw new SQLException(e);
    }
  }

  @Test
  void anOutsideWriteShowsOnceTheBoundHasPassed() {
    Read read = products().cache();
    app.database().execute(REPRICE);
    long bound = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(100);
    Background.await("max_staleness has passed", () -> System.nanoTime() > bound);
    assertThat(read.assertFresh().rows()).anyMatch(row -> row.contains("a 11"));
  }

  @Test
  void entityAndBulkWritesShow() {
    assertFollowsTransaction(products(), session -> session.find(Product.class, 1).price++);
    assertFollowsTransaction(
        products(),
        session -> session.createMutationQuery("update Product set price = 0").executeUpdate());
    assertFollowsTransaction(products(), session -> execute(session, REPRICE));
  }

  @Test
  void anUnflushedChangeIsFlushedBeforeTheLookup() {
    Read read = app.hql("select price from Product where id = 1").cache();
    app.factory()
        .inTransaction(
            session -> {
              session.find(Product.class, 1).price = 77;
              assertThat(read.run(session).rows()).containsExactly("[77]");
            });
  }

  @Test
  void cascadesShow() {
    app.writeOutside(
        "delete from product_tag",
        "create table review (id int primary key, product_id int references product on delete set"
            + " null)",
        "insert into review values (1, 3)");
    assertFollowsTransaction(
        products(), session -> session.remove(session.getReference(Company.class, 1)));
    assertFollowsTransaction(
        app.sql("select id from review where product_id = 3"),
        session -> execute(session, "delete from company where id = 2"));
    app.writeOutside("drop table review");
  }

  @Test
  void whatATriggerWritesShows() {
    app.writeOutside(
        "create function reprice() returns trigger language plpgsql as $$ begin "
            + REPRICE
            + "; return null; end $$",
        "create trigger at_once after update on tag for each row execute function reprice()",
        "create constraint trigger at_commit after update on customer initially deferred for each"
            + " row execute function reprice()");
    assertFollowsTransaction(products(), session -> execute(session, "update tag set label = 'x'"));
    products()
        .follows(
            "a deferred trigger",
            () ->
                app.factory()
                    .inTransaction(
                        session -> {
                          execute(session, "update customer set name = 'x'");
                          assertThat(products().run(session).rows())
                              .isEqualTo(products().uncached());
                        }));
    assertFollowsTransaction(
        products(),
        session -> {
          execute(session, "update customer set name = 'y'");
          products().run(session);
          execute(session, "set constraints all immediate");
        });
    app.writeOutside("drop function reprice cascade");
  }

  @Test
  void whatASelectWritesShows() {
    app.writeOutside(
        "create function bump() returns int language sql as '" + REPRICE + " returning price'",
        "create view bumping as select bump() as price");
    for (String sql :
        List.of(
            "with w as (" + REPRICE + " returning id) select id from w",
            REPRICE + " returning id",
            "select bump()",
            "select * from bump()",
            "select price from bumping")) {
      // Twice, since a hit would skip the second write.
      for (int i = 0; i < 2; i++) {
        assertFollowsTransaction(products(), session -> app.sql(sql).run(session));
      }
      products().follows(sql + " outside a transaction", () -> app.sql(sql).run());
    }
    app.writeOutside("drop function bump cascade");
  }

  @Test
  void whatJdbcWorkWritesShows() {
    assertFollowsTransaction(
        products(), session -> session.doWork(connection -> Database.execute(connection, REPRICE)));
    assertFollowsTransaction(
        products(),
        session ->
            session.doWork(
                connection -> {
                  try (Statement batch = connection.createStatement()) {
                    batch.addBatch(REPRICE);
                    batch.executeBatch();
                  }
                }));
    assertFollowsTransaction(products(), session -> session.doWork(WritesTest::copy));
    assertFollowsTransaction(
        products(),
        session ->
            session.doWork(
                connection -> Database.execute(connection.getMetaData().getConnection(), REPRICE)));
    assertFollowsTransaction(
        products(),
        session ->
            session.doWork(
                connection -> {
                  try (Statement statement = connection.createStatement();
                      ResultSet rows = statement.executeQuery("select 1")) {
                    rows.getStatement().execute(REPRICE);
                  }
                }));
    products()
        .follows(
            "an auto-commit",
            () ->
                app.factory()
                    .inSession(
                        session ->
                            session.doWork(connection -> Database.execute(connection, REPRICE))));
    products()
        .follows(
            "a commit by setAutoCommit",
            () ->
                app.factory()
                    .inSession(
                        session ->
                            session.doWork(
                                connection -> {
                                  connection.setAutoCommit(false);
                                  Database.execute(connection, REPRICE);
                                  connection.setAutoCommit(true);
                                })));
  }

  @Test
  void whatAStatelessSessionWritesShows() {
    products()
        .follows(
            "a stateless update",
            () ->
                app.factory()
                    .inStatelessTransaction(
                        session -> {
                          Product product = session.get(Product.class, 1);
                          product.price = 77;
                          session.update(product);
                          assertThat(
                                  session
                                      .createQuery(
                                          "from Product where company.id = ?1", Product.class)
                                      .setParameter(1, 1)
                                      .setCacheable(true)
                                      .list())
                              .anyMatch(found -> found.price == 77);
                        }));
  }

  @Test
  void aStatelessSessionsPendingBatchCountsAsItDoesUncached() {
    Function<StatelessSession, Query<Integer>> price =
        session -> session.createQuery("select price from Product where id = 1", Integer.class);
    app.hql("select price from Product where id = 1")
        .follows(
            "a batch",
            () ->
                app.factory()
                    .inStatelessTransaction(
                        session -> {
                          Product product = session.get(Product.class, 1);
                          product.price = 77;
                          session.setJdbcBatchSize(10);
                          session.update(product);
                          assertThat(price.apply(session).setCacheable(true).list())
                              .isEqualTo(price.apply(session).list());
                        }));
  }

  @Test
  void aSavepointTakesItsWritesWithIt() {
    Read price = app.hql("select price from Product where id = 1").cache();
    app.factory()
        .inTransaction(
            session -> {
              Savepoint savepoint = session.doReturningWork(Connection::setSavepoint);
              execute(session, "update product set price = 20 where id = 1");
              assertThat(price.run(session).rows()).containsExactly("[20]");
              assertThat(price.run().rows()).containsExactly("[10]");
              session.doWork(connection -> connection.rollback(savepoint));
              assertThat(price.run(session).rows()).containsExactly("[10]");
            });
    assertThat(price.assertHit().uncached()).containsExactly("[10]");
  }

  @Test
  void aWriterKeepsItsHitsOnOtherTables() {
    Read tags = app.hql("from Tag").cache();
    products().cache();
    app.factory()
        .inTransaction(
            session -> {
              execute(session, REPRICE);
              assertThat(tags.run(session).hit()).isTrue();
              assertThat(products().run(session).hit()).isFalse();
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"repeatable read", "serializable"})
  void anOldSnapshotIsNeitherServedNorKept(String isolation) {
    Read price = app.hql("select price from Product where id = 1").cache();
    app.factory()
        .inTransaction(
            old -> {
              execute(old, "set transaction isolation level " + isolation);
              assertThat(price.run(old)).isEqualTo(new Read.Answer(List.of("[10]"), false));
              app.write(REPRICE);
              assertThat(price.run(old).rows()).containsExactly("[10]");
              price.cache();
              assertThat(price.run(old).rows()).containsExactly("[10]");
            });
    assertThat(price.assertHit().uncached()).containsExactly("[11]");
  }

  @Test
  void aFailedTransactionGetsTheDatabasesError() {
    Read read = products().cache();
    app.factory()
        .inSession(
            session -> {
              session.beginTransaction();
              assertThatThrownBy(
                      () ->
                          session.doWork(
                              connection -> Database.execute(connection, "select 1 / 0")))
                  .isInstanceOf(PersistenceException.class);
              assertThatThrownBy(() -> read.run(session)).hasMessageContaining("aborted");
              session.getTransaction().rollback();
            });
    read.assertHit();
  }

  @Test
  void aLockingQueryTakesItsLockEachTime() {
    app.hql("from Tag where id = 1").cache();
    app.sql("select id from tag where id = 1").cache();
    for (Read read :
        List.of(
            app.read(
                session ->
                    session
                        .createQuery("from Tag where id = 1", Object.class)
                        .setLockMode(LockModeType.PESSIMISTIC_WRITE)),
            app.read(
                session ->
                    session
                        .createQuery("from Tag where id = 1", Object.class)
                        .setLockMode(LockModeType.PESSIMISTIC_READ)),
            app.sql("select id from tag where id = 1 for update"),
            app.sql("select id from (select id from tag where id = 1 for key share) t"))) {
      for (int i = 0; i < 2; i++) {
        app.factory()
            .inTransaction(
                session -> {
                  assertThat(read.run(session).hit()).isFalse();
                  assertThat(
                          app.database()
                              .value("select id from tag where id = 1 for update skip locked"))
                      .isNull();
                });
      }
    }
  }
}
