package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.hibernate.Session;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.junit.jupiter.api.Test;

/** The application's own StatementInspector keeps working, and what it rewrites is not shared. */
class InspectorTest {
  private static final String INSPECTOR = "hibernate.session_factory.statement_inspector";

  private static App start(StatementInspector inspector) {
    App.Builder builder = Items.builder();
    App app = (inspector == null ? builder : builder.set(INSPECTOR, inspector)).start();
    app.database().execute("create table archive as select id, text 'archived' as name from item");
    return app;
  }

  private static String toTable(String table, String sql) {
    return sql.replace("from item", "from " + table);
  }

  @Test
  void oneThatCountsSeesWhatHibernateSendsAndNoMore() {
    List<String> seen = new CopyOnWriteArrayList<>();
    try (App app =
        start(
            sql -> {
              seen.add(sql);
              return null;
            })) {
      Read read = app.sql("select name from item where id = ?1", 1);
      read.run();
      assertThat(read.run().hit()).isTrue();
      assertThat(seen).containsExactly("select name from item where id = ?");
    }
  }

  @Test
  void hibernateCallsOursWhichCallsTheApplications() {
    List<String> callers = new ArrayList<>();
    try (App app =
        start(
            sql -> {
              StackWalker.getInstance().forEach(frame -> callers.add(frame.getClassName()));
              return sql;
            })) {
      Items.name(app, 1).run();
      assertThat(callers.get(1)).endsWith(".SignatureInspector");
      assertThat(callers.get(2)).startsWith("org.hibernate.");
    }
  }

  @Test
  void oneThatCommentsKeepsTheHits() {
    AtomicInteger trace = new AtomicInteger();
    try (App app = start(sql -> "/* trace " + trace.incrementAndGet() + " */ " + sql + " -- end")) {
      Items.name(app, 1)
          .survives("update item set name = 'x' where id = 2")
          .follows("update item set name = 'x' where id = 1");
      app.hql("select name from Item order by id")
          .page(0, 2)
          .follows("update item set name = 'y' where id = 1");
      Items.item(app, 1).follows("update item set name = 'z' where id = 1");
    }
  }

  @Test
  void whatOneRewritesRunsUncached() {
    try (App app = start(sql -> toTable("archive", sql))) {
      Items.name(app, 1).assertNeverCached("StatementInspector");
      Items.item(app, 1).assertMiss().assertMiss();
      app.write("update archive set name = 'new'");
      assertThat(Items.name(app, 1).run().rows()).containsExactly("[new]");
    }
  }

  @Test
  void oneThatASessionBringsAlongIsNeverSkipped() {
    try (App app = start(null)) {
      Read name = Items.name(app, 1).cache();
      Load item = Items.item(app, 1).cache();
      for (String table : List.of("item", "item", "archive", "item", "archive")) {
        StatementInspector inspector = sql -> toTable(table, sql);
        String expected = table.equals("item") ? "item 1" : "archived";
        try (Session session =
            app.factory().withOptions().statementInspector(inspector).openSession()) {
          assertThat(name.run(session).rows()).containsExactly("[" + expected + "]");
          assertThat(item.run(session).text()).isEqualTo(expected);
        }
      }
      name.assertHit();
      item.assertHit();
    }
  }
}
