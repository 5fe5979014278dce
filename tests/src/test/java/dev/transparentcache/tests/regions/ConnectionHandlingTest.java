package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import org.hibernate.Session;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One session through several transactions, however it gets and keeps its connection. */
class ConnectionHandlingTest {
  @ParameterizedTest
  @CsvSource({
    "DELAYED_ACQUISITION_AND_HOLD, true",
    "IMMEDIATE_ACQUISITION_AND_HOLD, false",
    "DELAYED_ACQUISITION_AND_RELEASE_AFTER_TRANSACTION, false"
  })
  void hitsAndFollowsItsOwnWrites(String handling, boolean autoCommit) {
    try (Warnings warnings = new Warnings();
        App app =
            Items.builder()
                .set("hibernate.connection.handling_mode", handling)
                .set(
                    "hibernate.connection.provider_disables_autocommit",
                    String.valueOf(!autoCommit))
                .pool(pool -> pool.setAutoCommit(autoCommit))
                .start();
        Session session = app.factory().openSession()) {
      Read name = Items.name(app, 1);
      Load item = Items.item(app, 1);
      for (int round = 0; round < 3; round++) {
        name.run(session);
        item.run(session);
        session.clear();
        session.beginTransaction();
        assertThat(name.run(session).hit()).isTrue();
        assertThat(item.run(session).hit()).isTrue();
        session.find(Items.Item.class, 1).name = "round " + round;
        assertThat(name.run(session).rows()).containsExactly("[round " + round + "]");
        name.assertHit();
        session.getTransaction().commit();
        session.clear();
        assertThat(name.assertFresh().rows()).containsExactly("[round " + round + "]");
        item.assertFresh();
      }
      assertThat(warnings.messages()).isEmpty();
    }
  }
}
