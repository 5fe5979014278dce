package dev.transparentcache.tests.graphs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Postgres;
import jakarta.persistence.Basic;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.CacheMode;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.hibernate.TransactionException;
import org.hibernate.annotations.FetchMode;
import org.hibernate.annotations.FetchProfile;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.NaturalId;
import org.hibernate.boot.MetadataSources;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.graph.GraphSemantic;
import org.hibernate.graph.RootGraph;
import org.hibernate.service.spi.ServiceRegistryImplementor;

/** What a session asks of a load holds for a hit too. */
@SuppressWarnings({"removal", "deprecation"}) // their successors are not in Hibernate 6.6
final class SessionCases extends Cases {
  private static final String ROWS =
      "insert into writer (id, name, bio, born) values (1, 'ada', 'long', '2000-01-01 12:00'), (2,"
          + " 'bob', 'short', null); insert into essay (id, writer_id, draft) values (1, 1, false),"
          + " (2, 1, true)";

  SessionCases(boolean enhanced) {
    super(enhanced);
  }

  @Entity(name = "Writer")
  @FetchProfile(
      name = "essays",
      fetchOverrides =
          @FetchProfile.FetchOverride(
              entity = Writer.class,
              association = "essays",
              mode = FetchMode.JOIN))
  @FilterDef(name = "published")
  static class Writer {
    @Id int id;

    @NaturalId(mutable = true)
    String name;

    java.sql.Timestamp born;

    @Basic(fetch = FetchType.LAZY)
    String bio;

    @OneToMany(mappedBy = "writer")
    @OrderBy
    @Filter(name = "published", condition = "not draft")
    List<Essay> essays;

    List<Essay> essays() {
      return essays;
    }

    String bio() {
      return bio;
    }

    long born() {
      return born.toInstant().toEpochMilli();
    }

    void rename(String other) {
      name = other;
    }
  }

  @Entity(name = "Essay")
  static class Essay {
    @Id int id;
    boolean draft;

    @ManyToOne(fetch = FetchType.LAZY)
    Writer writer;

    @Override
    public String toString() {
      return "essay " + id;
    }
  }

  private App start() {
    return start(ROWS, Writer.class, Essay.class);
  }

  private static RootGraph<Writer> withEssays(Session session) {
    RootGraph<Writer> graph = session.createEntityGraph(Writer.class);
    graph.addAttributeNodes("essays");
    return graph;
  }

  public void aFetchPlanIsFollowed() {
    try (App app = start()) {
      new Load(app, session -> session.find(Writer.class, 1).essays()).cache();
      List<Function<Session, Writer>> loads =
          List.of(
              session ->
                  session.byId(Writer.class).with(withEssays(session), GraphSemantic.LOAD).load(1),
              session ->
                  session
                      .byMultipleIds(Writer.class)
                      .with(session.getCacheMode())
                      .with(withEssays(session), GraphSemantic.LOAD)
                      .multiLoad(1, 2)
                      .get(0),
              session ->
                  session
                      .bySimpleNaturalId(Writer.class)
                      .with(withEssays(session), GraphSemantic.LOAD)
                      .load("ada"),
              session -> {
                session.enableFetchProfile("essays");
                return session.find(Writer.class, 1);
              });
      for (Function<Session, Writer> load : loads) {
        Load detached =
            new Load(
                app,
                session -> {
                  Writer writer = load.apply(session);
                  session.clear();
                  return writer.essays();
                });
        assertThat(detached.cache().uncached()).isEqualTo("[essay 1, essay 2]");
      }
    }
  }

  public void aLazyAttributeIsAHit() {
    try (App app = start()) {
      Load bio =
          new Load(
              app,
              session -> {
                Writer writer = session.find(Writer.class, 1);
                assertThat(Hibernate.isPropertyInitialized(writer, "bio")).isEqualTo(!enhanced);
                return writer.bio();
              });
      bio.survives("update writer set bio = 'x' where id = 2")
          .follows("update writer set bio = 'x' where id = 1");
    }
  }

  public void theReadOnlyHintHolds() {
    try (App app = start()) {
      new Load(app, session -> session.find(Writer.class, 1).bio()).cache();
      long hits = app.cache().health().counts().hits();
      app.factory()
          .inTransaction(
              session ->
                  session
                      .find(Writer.class, 1, Map.of("org.hibernate.readOnly", true))
                      .rename("edited"));
      assertThat(app.cache().health().counts().hits()).isGreaterThan(hits);
      assertThat(app.database().value("select name from writer where id = 1")).isEqualTo("ada");
    }
  }

  public void aStatelessFetchIsFiltered() {
    try (App app = start()) {
      for (int round = 0; round < 2; round++) {
        long statements = app.factory().getStatistics().getPrepareStatementCount();
        for (boolean filtered : List.of(false, true)) {
          try (StatelessSession session = app.factory().openStatelessSession()) {
            if (filtered) {
              session.enableFilter("published");
            }
            List<Essay> essays = session.get(Writer.class, 1).essays();
            session.fetch(essays);
            assertThat(essays).hasToString(filtered ? "[essay 1]" : "[essay 1, essay 2]");
          }
        }
        assertThat(app.factory().getStatistics().getPrepareStatementCount() == statements)
            .as("only hits")
            .isEqualTo(round == 1);
      }
    }
  }

  public void eachTimeZoneGetsItsOwnValues() {
    try (App app = start()) {
      Load born = new Load(app, session -> session.find(Writer.class, 1).born());
      Set<String> values = new HashSet<>();
      for (int round = 0; round < 2; round++) {
        for (String zone : List.of("Asia/Tokyo", "America/Lima")) {
          Supplier<Session> sessions =
              () ->
                  app.factory()
                      .withOptions()
                      .jdbcTimeZone(TimeZone.getTimeZone(zone))
                      .openSession();
          try (Session session = sessions.get();
              Session oracle = sessions.get()) {
            Load.Answer answer = born.run(session);
            // The second zone's first value is worked out from the first zone's.
            assertThat(answer).isEqualTo(new Load.Answer(born.uncached(oracle), !values.isEmpty()));
            values.add(answer.text());
          }
        }
      }
      assertThat(values).hasSize(2);
    }
  }

  public void aTransactionThatHasTimedOutFails() {
    try (App app = start()) {
      Load writer = new Load(app, session -> session.find(Writer.class, 1).born()).cache();
      List<Class<?>> failures = new ArrayList<>();
      for (CacheMode mode : List.of(CacheMode.IGNORE, CacheMode.NORMAL)) {
        try (Session session = app.factory().openSession()) {
          Load.setCacheMode(session, mode);
          session.getTransaction().setTimeout(1);
          session.beginTransaction();
          Background.await("the timeout", () -> hasTimedOut(session));
          assertThatThrownBy(() -> writer.run(session))
              .hasMessageContaining("timeout expired")
              .satisfies(failure -> failures.add(failure.getClass()));
          session.getTransaction().rollback();
        }
      }
      assertThat(failures.get(1)).isEqualTo(failures.get(0));
    }
  }

  private static boolean hasTimedOut(Session session) {
    try {
      session
          .unwrap(org.hibernate.engine.spi.SessionImplementor.class)
          .getJdbcCoordinator()
          .determineRemainingTransactionTimeOutPeriod();
      return false;
    } catch (TransactionException e) {
      return true;
    }
  }

  public void containsIsTrueOnlyIfALoadWouldHit() {
    try (App app = start()) {
      org.hibernate.Cache cache = app.factory().getCache();
      String essays = Writer.class.getName() + ".essays";
      Load load = new Load(app, session -> session.find(Writer.class, 1).essays()).cache();
      assertThat(cache.contains(Writer.class, 1)).isTrue();
      assertThat(cache.containsCollection(essays, 1)).isTrue();
      assertThat(cache.contains(Writer.class, 2)).isFalse();

      app.write("update writer set name = 'x' where id = 1");
      assertThat(cache.contains(Writer.class, 1)).isFalse();
      assertThat(cache.containsCollection(essays, 1)).isTrue();

      load.assertMiss();
      app.write("delete from essay");
      assertThat(cache.containsCollection(essays, 1)).isFalse();
      assertThat(cache.contains(Writer.class, 1)).isTrue();

      new Load(app, session -> session.find(Writer.class, 9)).cache();
      assertThat(cache.contains(Writer.class, 9)).as("a row that is known to be missing").isFalse();
    }
  }

  public void aSecondFactoryStartsOnTheSameRegistry() {
    Database database = Postgres.newDatabase();
    ServiceRegistryImplementor registry =
        (ServiceRegistryImplementor)
            new StandardServiceRegistryBuilder(
                    new BootstrapServiceRegistryBuilder()
                        .applyClassLoader(Writer.class.getClassLoader())
                        .build())
                .disableAutoClose()
                .applySetting("hibernate.connection.url", database.url())
                .applySetting("hibernate.connection.username", Database.OWNER)
                .applySetting("hibernate.hbm2ddl.auto", "update")
                .applySetting(
                    "hibernate.cache.region.factory_class",
                    TransparentRegionFactory.class.getName())
                .applySetting("hibernate.cache.transparent.cache_all_queries", "true")
                .build();
    try (registry) {
      for (int essays = 0; essays < 2; essays++) {
        try (SessionFactory factory =
            new MetadataSources(registry)
                .addAnnotatedClasses(Writer.class, Essay.class)
                .buildMetadata()
                .buildSessionFactory()) {
          for (int run = 0; run < 2; run++) {
            assertThat(
                    factory.<List<Essay>>fromSession(
                        session -> session.createQuery("from Essay", Essay.class).list()))
                .hasSize(essays);
          }
          assertThat(TransparentCache.of(factory).health().counts().hits()).isEqualTo(1);
        }
        database.execute("insert into essay (id, draft) values (" + essays + ", true)");
      }
    }
  }
}
