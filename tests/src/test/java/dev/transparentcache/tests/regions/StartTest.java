package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import jakarta.transaction.Status;
import jakarta.transaction.TransactionManager;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.Callable;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.boot.MetadataSources;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.boot.registry.StandardServiceRegistry;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.boot.registry.classloading.internal.ClassLoaderServiceImpl;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.engine.transaction.jta.platform.spi.JtaPlatform;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where the promise cannot be kept, the application works uncached and is told once, at start. */
class StartTest {
  private static StandardServiceRegistryBuilder registry(String url) {
    return configure(new StandardServiceRegistryBuilder(), url);
  }

  private static StandardServiceRegistryBuilder configure(
      StandardServiceRegistryBuilder builder, String url) {
    return builder
        .applySetting("hibernate.connection.url", url)
        .applySetting("hibernate.connection.username", Database.OWNER)
        .applySetting("hibernate.hbm2ddl.auto", "create-only")
        .applySetting(
            "hibernate.cache.region.factory_class", TransparentRegionFactory.class.getName());
  }

  private static StandardServiceRegistryBuilder onPostgres() {
    return registry(Postgres.newDatabase().url());
  }

  private static SessionFactory build(StandardServiceRegistry registry) {
    return new MetadataSources(registry)
        .addAnnotatedClass(Items.Item.class)
        .buildMetadata()
        .buildSessionFactory();
  }

  private static String names(Session session) {
    return session.createQuery("select name from Item", String.class).setCacheable(true).list()
        + " "
        + session.find(Items.Item.class, 1);
  }

  private static void commit(SessionFactory factory, String sql) {
    factory.inSession(
        session ->
            session.doWork(
                connection -> {
                  Database.execute(connection, sql);
                  if (!connection.getAutoCommit()) {
                    connection.commit();
                  }
                }));
  }

  private static void assertRunsUncached(StandardServiceRegistryBuilder builder, String reason) {
    try (Warnings warnings = new Warnings();
        StandardServiceRegistry registry = builder.build();
        SessionFactory factory = build(registry)) {
      assertThat(warnings.messages()).singleElement().asString().contains("not caching", reason);
      commit(factory, "insert into item (id, name) values (1, 'old')");
      assertThat(factory.fromSession(StartTest::names)).isEqualTo("[old] old");
      commit(factory, "update item set name = 'new'");
      assertThat(factory.fromSession(StartTest::names)).isEqualTo("[new] new");
      TransparentCache.Health health = TransparentCache.of(factory).health();
      assertThat(health.caching()).isFalse();
      assertThat(health.status()).contains(reason);
      assertThat(health.counts().entries()).isZero();
      assertThat(warnings.messages()).hasSize(1);
    }
  }

  private static <T> T stub(Class<T> type, Map<String, Callable<?>> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                answers.containsKey(method.getName())
                    ? answers.get(method.getName()).call()
                    : method.isDefault()
                        ? InvocationHandler.invokeDefault(proxy, method, arguments)
                        : method.getReturnType() == boolean.class ? false : null));
  }

  @Test
  void anotherDatabase() {
    assertRunsUncached(registry("jdbc:h2:mem:other"), "needs PostgreSQL");
  }

  @Test
  void anotherDatabaseBehindThePostgresDialect() {
    assertRunsUncached(
        registry("jdbc:h2:mem:disguised;MODE=PostgreSQL")
            .applySetting("hibernate.dialect", "org.hibernate.dialect.PostgreSQLDialect")
            .applySetting("hibernate.boot.allow_jdbc_metadata_access", "false"),
        "needs PostgreSQL");
  }

  @ParameterizedTest
  @CsvSource({
    "ServiceContributor, JdbcServices",
    "SessionFactoryServiceContributor, CacheImplementor",
    "Integrator, Integrator",
    ".*, META-INF/services"
  })
  void serviceFilesThatWereLostInPackaging(String lost, String reason) {
    ClassLoaderServiceImpl classes =
        new ClassLoaderServiceImpl() {
          @Override
          public <S> Collection<S> loadJavaServices(Class<S> contract) {
            return super.loadJavaServices(contract).stream()
                .filter(
                    service ->
                        !(contract.getSimpleName().matches(lost)
                            && service.getClass().getName().startsWith("dev.transparentcache")))
                .toList();
          }
        };
    assertRunsUncached(
        configure(
                new StandardServiceRegistryBuilder(
                    new BootstrapServiceRegistryBuilder().applyClassLoaderService(classes).build()),
                Postgres.newDatabase().url())
            .applySetting("hibernate.cache.use_query_cache", "true"),
        reason);
  }

  @Test
  void aConnectionProviderAddedAsAService() throws SQLException {
    Database database = Postgres.newDatabase();
    try (Connection connection = database.connect()) {
      assertRunsUncached(
          registry(database.url())
              .addService(
                  ConnectionProvider.class,
                  stub(ConnectionProvider.class, Map.of("getConnection", () -> connection))),
          "ConnectionProvider");
    }
  }

  @Test
  void jta() {
    TransactionManager manager =
        stub(TransactionManager.class, Map.of("getStatus", () -> Status.STATUS_NO_TRANSACTION));
    JtaPlatform platform =
        stub(
            JtaPlatform.class,
            Map.of(
                "retrieveTransactionManager",
                () -> manager,
                "getCurrentStatus",
                manager::getStatus));
    assertRunsUncached(
        onPostgres()
            .applySetting("hibernate.transaction.coordinator_class", "jta")
            .applySetting("hibernate.transaction.jta.platform", platform),
        "JTA");
  }

  @Test
  void hibernatesOwnPoolIsEnough() {
    try (Warnings warnings = new Warnings();
        StandardServiceRegistry registry = onPostgres().build();
        SessionFactory factory = build(registry)) {
      commit(factory, "insert into item (id, name) values (1, 'old')");
      factory.inTransaction(StartTest::names);
      factory.inTransaction(StartTest::names);
      assertThat(TransparentCache.of(factory).health().counts().hits()).isEqualTo(2);
      commit(factory, "update item set name = 'new'");
      assertThat(factory.fromSession(StartTest::names)).isEqualTo("[new] new");
      assertThat(warnings.messages()).isEmpty();
    }
  }

  @Test
  void aSessionOnTheApplicationsOwnConnection() throws SQLException {
    try (App app = Items.builder().start();
        Connection connection = app.database().connect()) {
      Read name = Items.name(app, 1).cache();
      Load item = Items.item(app, 1).cache();
      try (Session session = app.factory().withOptions().connection(connection).openSession()) {
        session.beginTransaction();
        Database.execute(connection, "update item set name = 'own'");
        assertThat(name.run(session).rows()).containsExactly("[own]");
        assertThat(item.run(session).text()).isEqualTo("own");
        name.assertHit();
        session.getTransaction().commit();
        assertThat(name.run().rows()).containsExactly("[own]");
      }
    }
  }
}
