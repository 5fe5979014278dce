package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import jakarta.persistence.EntityGraph;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import org.hibernate.Session;
import org.hibernate.bytecode.enhance.spi.DefaultEnhancementContext;
import org.hibernate.bytecode.internal.bytebuddy.BytecodeProviderImpl;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An entity with a lazy attribute, enhanced as Hibernate's build plugins would. */
class EnhancedEntityTest {
  private static Class<?> type;

  @AutoClose private final App app = App.with().entities(type).start();
  private final Load first = Load.find(app, type, 1);

  /** The class is named by a string, so that nothing loads it before it is enhanced. */
  @BeforeAll
  static void enhance() throws IOException, IllegalAccessException {
    try (InputStream plain = EnhancedEntityTest.class.getResourceAsStream("LazyNote.class")) {
      type =
          MethodHandles.lookup()
              .defineClass(
                  new BytecodeProviderImpl()
                      .getEnhancer(new DefaultEnhancementContext())
                      .enhance(
                          EnhancedEntityTest.class.getPackageName() + ".LazyNote",
                          plain.readAllBytes()));
    }
  }

  @BeforeEach
  void insert() {
    app.writeOutside(
        "insert into lazynote (id, title, body, reply_id) values (1, 'old', 'b', null), (2, 'two',"
            + " 'b', 1)");
  }

  @Test
  void theSessionsOlderCopyIsNotCached() {
    first.cache();
    app.factory()
        .inTransaction(
            session -> {
              session.find(type, 1);
              app.writeOutside("update lazynote set title = 'new'");
              loadBodies(session, type);
            });
    assertThat(first.assertFresh().text()).isEqualTo("new");
  }

  @Test
  void norIsAnEditOfAReadOnlyCopy() {
    first.cache();
    app.factory()
        .inTransaction(
            session -> {
              session.setDefaultReadOnly(true);
              ((Titled) session.find(type, 1)).retitle("never saved");
              app.factory().getCache().evictAllRegions();
              loadBodies(session, type);
            });
    assertThat(first.assertFresh().text()).isEqualTo("old");
  }

  @Test
  void oneThatANestedSelectLoadsIsCached() {
    first.cache();
    app.factory().getCache().evictAllRegions();
    app.factory()
        .inSession(session -> session.createQuery("from LazyNote where id = 2", type).list());
    first.assertHit();
  }

  private static <T> void loadBodies(Session session, Class<T> entity) {
    EntityGraph<T> graph = session.createEntityGraph(entity);
    graph.addAttributeNodes("body");
    session
        .createQuery("from LazyNote", entity)
        .setHint("jakarta.persistence.loadgraph", graph)
        .list();
  }

  interface Titled {
    void retitle(String title);
  }
}
