package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import javax.sql.DataSource;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.TenantId;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.jdbc.connections.spi.MultiTenantConnectionProvider;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No tenant is served another's rows, however they are kept apart. */
class TenantsTest {
  private static final AtomicReference<String> TENANT = new AtomicReference<>();

  @Entity(name = "Memo")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Memo {
    @Id int id;
    @TenantId String tenant;
    String body;

    @Override
    public String toString() {
      return body;
    }
  }

  private static final class Resolver implements CurrentTenantIdentifierResolver<String> {
    @Override
    public String resolveCurrentTenantIdentifier() {
      return TENANT.get();
    }

    @Override
    public boolean validateExistingCurrentSessions() {
      return false;
    }
  }

  private interface Connector {
    Connection connect(String tenant) throws SQLException;
  }

  private static final class Provider implements MultiTenantConnectionProvider<String> {
    private static final long serialVersionUID = 1;

    private final transient Connector connector;

    Provider(Connector connector) {
      this.connector = connector;
    }

    @Override
    public Connection getAnyConnection() throws SQLException {
      return connector.connect("public");
    }

    @Override
    public void releaseAnyConnection(Connection connection) throws SQLException {
      connection.close();
    }

    @Override
    public Connection getConnection(String tenant) throws SQLException {
      return connector.connect(tenant);
    }

    @Override
    public void releaseConnection(String tenant, Connection connection) throws SQLException {
      connection.close();
    }

    @Override
    public boolean supportsAggressiveRelease() {
      return false;
    }

    @Override
    public boolean isUnwrappableAs(Class<?> type) {
      return false;
    }

    @Override
    public <T> T unwrap(Class<T> type) {
      throw new UnsupportedOperationException();
    }
  }

  @BeforeEach
  void beTheFirstTenant() {
    TENANT.set("public");
  }

  private static App.Builder resolving(App.Builder app) {
    return app.set("hibernate.tenant_identifier_resolver", new Resolver());
  }

  private static App withProvider(
      App.Builder app, BiFunction<DataSource, String, Callable<Connection>> connections) {
    return resolving(app)
        .wrapDataSource(
            pool -> {
              app.set(
                  "hibernate.multi_tenant_connection_provider",
                  new Provider(
                      tenant -> {
                        try {
                          return connections.apply(pool, tenant).call();
                        } catch (Exception e) {
                          throw new SQLException(e);
                        }
                      }));
              return pool;
            })
        .start();
  }

  private static Database otherDatabase() {
    Database other = Postgres.newDatabase();
    other.execute(Items.TABLE, "update item set name = 'theirs'");
    return other;
  }

  @Test
  void aDiscriminatorColumn() {
    try (App app = resolving(App.with().entities(Memo.class)).start()) {
      app.write(
          "insert into memo (id, tenant, body) values (1, 'public', 'ours'), (2, 'other',"
              + " 'theirs')");
      Read memos = app.hql("from Memo").survives("update memo set body = 'x' where id = 2");
      Load first = Load.find(app, Memo.class, 1).cache();
      TENANT.set("other");
      first.assertFresh();
      assertThat(memos.follows("update memo set body = 'y' where id = 2").uncached())
          .containsExactly("[y]");
      TENANT.set("public");
      memos.assertHit();
      first.assertHit().follows("update memo set body = 'z' where id = 1");
    }
  }

  @Test
  void aSchemaEach() {
    try (App app =
        withProvider(
            Items.builder(),
            (pool, tenant) ->
                () -> {
                  Connection connection = pool.getConnection();
                  connection.setSchema(tenant);
                  return connection;
                })) {
      assertEachSchemaIsCachedApart(app);
    }
  }

  private static void assertEachSchemaIsCachedApart(App app) {
    app.database()
        .execute(
            "create schema other; set search_path = other",
            Items.TABLE,
            "update item set name = 'theirs'");
    Read name = Items.name(app, 1).cache();
    Load item = Items.item(app, 1).cache();
    TENANT.set("other");
    assertThat(name.cache().uncached()).containsExactly("[theirs]");
    name.survives(
            "update public.item set name = 'x' where id = 2",
            "update other.item set name = 'x' where id = 2")
        .follows(
            "a commit of the tenant's", () -> app.write("update item set name = 'x' where id = 1"));
    item.follows("update other.item set name = 'y' where id = 1");
    TENANT.set("public");
    name.assertHit();
    item.assertHit();
  }

  @Test
  void aSchemaEachThatHibernateSelects() throws ClassNotFoundException {
    assumeTrue(
        getClass().getResource("/org/hibernate/context/spi/TenantSchemaMapper.class") != null,
        "Hibernate 7.1 or later");
    Class<?> type = Class.forName("org.hibernate.context.spi.TenantSchemaMapper");
    Object mapper =
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                method.getName().equals("schemaName")
                    ? arguments[0]
                    : method.invoke(type, arguments));
    try (App app =
        resolving(Items.builder()).set("hibernate.multi_tenant.schema_mapper", mapper).start()) {
      assertEachSchemaIsCachedApart(app);
    }
  }

  @Test
  void aSettingThatOneTenantLeavesOnASharedConnection() {
    try (App app =
        withProvider(
            Items.builder().pool(pool -> pool.setMaximumPoolSize(1)),
            (pool, tenant) -> pool::getConnection)) {
      app.database()
          .execute(
              "create schema other; set search_path = other",
              Items.TABLE,
              "update item set name = 'theirs'");
      Read name = Items.name(app, 1).cache();
      TENANT.set("other");
      app.write("set search_path = other");
      TENANT.set("public");
      assertThat(name.assertFresh().rows()).containsExactly("[theirs]");
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Library.Author.class, Library.Country.class})
  void connectionsThatDifferUnannouncedFillNothingForEachOther(Class<?> planned) {
    Thread caller = Thread.currentThread();
    try (App app =
        Library.builder()
            .wrapDataSource(
                pool ->
                    routing(
                        pool,
                        caller,
                        () -> {
                          Connection connection = pool.getConnection();
                          connection.setSchema("other");
                          return connection;
                        }))
            .pool(pool -> pool.setSchema("public"))
            .start()) {
      app.writeOutside(
          Library.ROWS,
          "create schema other; create table other.author as select id, text 'theirs' as name,"
              + " version from author; create table other.book as table book; create table"
              + " other.country as table country; ");
      Load ours = Load.find(app, planned, 1).cache();
      app.factory().getCache().evictAllRegions();
      TENANT.set("other");
      // One select, with an entity that was planned before and one that has yet to be.
      app.factory()
          .inSession(
              session -> session.createQuery("from Author a, Country c", Object[].class).list());
      TENANT.set("public");
      ours.assertMiss();
    }
  }

  private static DataSource routing(DataSource usual, Thread caller, Callable<Connection> other) {
    return (DataSource)
        Proxy.newProxyInstance(
            TenantsTest.class.getClassLoader(),
            new Class<?>[] {DataSource.class},
            (proxy, method, arguments) ->
                method.getName().equals("getConnection")
                        && Thread.currentThread().equals(caller)
                        && TENANT.get().equals("other")
                    ? other.call()
                    : method.invoke(usual, arguments));
  }

  @Test
  void aDatabaseEach() {
    Database other = otherDatabase();
    try (Warnings warnings = new Warnings();
        App app =
            withProvider(
                Items.builder(),
                (pool, tenant) -> tenant.equals("other") ? other::connect : pool::getConnection)) {
      assertOnlyTheWatchedDatabaseIsCached(app, other, warnings);
    }
  }

  @Test
  void aRoutingDataSource() {
    Database other = otherDatabase();
    Thread caller = Thread.currentThread();
    try (Warnings warnings = new Warnings();
        App app =
            Items.builder()
                .option("check_connections", true)
                .wrapDataSource(pool -> routing(pool, caller, other::connect))
                .start()) {
      assertOnlyTheWatchedDatabaseIsCached(app, other, warnings);
    }
  }

  private static void assertOnlyTheWatchedDatabaseIsCached(
      App app, Database other, Warnings warnings) {
    Read name = Items.name(app, 1).cache();
    Load item = Items.item(app, 1).cache();
    TENANT.set("other");
    name.assertMiss().assertNeverCached("another database");
    item.assertMiss().assertMiss();
    app.write("update item set name = 'new'");
    assertThat(name.run().rows()).containsExactly("[new]");
    assertThat(other.value("select name from item")).isEqualTo("new");
    TENANT.set("public");
    name.assertHit().follows("update item set name = 'x'");
    Background.await("it has warned", () -> !warnings.messages().isEmpty());
    assertThat(warnings.messages()).singleElement().asString().contains("another database");
  }
}
