package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.FlushMode;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A connection leaves the pool when a statement needs it, in the state that it was promised in. */
class LateCheckoutTest {
  private final StatementPauses calls = new StatementPauses();

  private App.Builder builder() {
    return Items.builder()
        .option("max_staleness", "1h")
        .set("hibernate.connection.handling_mode", "DELAYED_ACQUISITION_AND_HOLD")
        .wrapDataSource(calls::wrap);
  }

  /** As Spring does it. */
  private static void beginReadOnly(Session session) {
    session.doWork(connection -> connection.setReadOnly(true));
    session.beginTransaction();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReadOnlyTransactionOfHitsTakesNone(boolean autoCommit) {
    try (App app = builder().pool(pool -> pool.setAutoCommit(autoCommit)).start()) {
      Read name = Items.name(app, 1).cache();
      Load item = Items.item(app, 1).cache();
      List<Consumer<Session>> beginnings =
          List.of(
              LateCheckoutTest::beginReadOnly,
              session -> {
                session.setDefaultReadOnly(true);
                session.beginTransaction();
              });
      for (Consumer<Session> begin : beginnings) {
        // A reader whose lease has run out renews it, so one round without a call is the proof.
        Background.await(
            "a transaction without a call",
            () -> {
              calls.resetCounts();
              app.factory()
                  .inSession(
                      session -> {
                        begin.accept(session);
                        assertThat(name.run(session).hit() && item.run(session).hit()).isTrue();
                        session.getTransaction().commit();
                      });
              return calls.count("") == 0;
            });
      }
    }
  }

  @Test
  void oneThatIsDeclaredReadOnlyAfterItsBeginHasAConnectionAndSendsNothing() {
    try (App app = builder().start()) {
      Read name = Items.name(app, 1).cache();
      Background.await(
          "a transaction without a statement",
          () -> {
            calls.resetCounts();
            app.factory()
                .inTransaction(
                    session -> {
                      session.setDefaultReadOnly(true);
                      session.setHibernateFlushMode(FlushMode.MANUAL);
                      assertThat(name.run(session).hit()).isTrue();
                    });
            return calls.count(StatementPauses.CHECKOUT) == 1 && calls.count("select") == 0;
          });
    }
  }

  @Test
  void oneThatIsTakenLateIsInItsTransaction() {
    try (App app = builder().start()) {
      Read name = Items.name(app, 1).cache();
      app.factory()
          .inSession(
              session -> {
                session.beginTransaction();
                App.execute(session, "update item set name = 'undone'");
                session.getTransaction().rollback();
              });
      assertThat(name.uncached()).containsExactly("[item 1]");

      app.factory()
          .inSession(
              session -> {
                beginReadOnly(session);
                assertThat(name.run(session).hit()).isTrue();
                assertThatThrownBy(() -> App.execute(session, "update item set name = 'x'"))
                    .hasMessageContaining("read-only transaction");
                session.getTransaction().rollback();
              });
    }
  }

  @Test
  void whereConnectionsDifferItIsTakenWhenTheTransactionBegins() {
    try (App app = builder().option("check_connections", true).start()) {
      Items.name(app, 1).cache();
      calls.resetCounts();
      app.factory()
          .inTransaction(session -> assertThat(calls.count(StatementPauses.CHECKOUT)).isEqualTo(1));
    }
  }

  @Test
  void aHandleThatOutlivesItsSessionTakesNone() throws SQLException {
    try (App app = builder().start()) {
      Items.name(app, 1).cache();
      Connection leaked =
          app.factory().fromSession(session -> session.doReturningWork(connection -> connection));
      calls.resetCounts();
      assertThat(leaked.isClosed()).isTrue();
      assertThatThrownBy(leaked::createStatement).isInstanceOf(SQLException.class);
      assertThat(calls.count(StatementPauses.CHECKOUT)).isZero();
    }
  }
}
