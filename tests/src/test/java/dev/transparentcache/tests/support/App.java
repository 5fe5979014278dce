package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.report.TierHealth;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.cfg.Configuration;
import org.hibernate.query.Query;

/** An application with the one setting: a session factory on a pool. */
public final class App implements AutoCloseable {
  private final Database database;
  private final HikariDataSource pool;
  private final SessionFactory factory;

  public static final class Builder {
    private final Database database;
    private final Configuration configuration =
        new Configuration(
            new BootstrapServiceRegistryBuilder()
                .applyClassLoader(Thread.currentThread().getContextClassLoader())
                .build());
    private final HikariConfig pool = new HikariConfig();
    private UnaryOperator<DataSource> wrapper = source -> source;

    private Builder(Database database) {
      this.database = database;
      pool.setJdbcUrl(database.url());
      pool.setUsername(Database.OWNER);
      pool.setMaximumPoolSize(6);
      pool.setMinimumIdle(1);
      set("hibernate.cache.region.factory_class", TransparentRegionFactory.class.getName());
      set("hibernate.generate_statistics", "true");
      set("hibernate.session.events.log", "false");
    }

    /** Hibernate creates their tables, unless {@code hibernate.hbm2ddl.auto} is set afterwards. */
    public Builder entities(Class<?>... entities) {
      Arrays.stream(entities).forEach(configuration::addAnnotatedClass);
      return set("hibernate.hbm2ddl.auto", "create-only");
    }

    public Builder set(String name, Object value) {
      configuration.getProperties().put(name, value);
      return this;
    }

    public Builder settings(Map<String, ?> settings) {
      settings.forEach(this::set);
      return this;
    }

    /** A setting of the cache, by its short name. */
    public Builder option(String name, Object value) {
      return set(TransparentCacheSettings.PREFIX + name, value);
    }

    /** The application as it was before it had the cache. */
    public Builder withoutCache() {
      configuration.getProperties().remove("hibernate.cache.region.factory_class");
      return set("hibernate.cache.use_second_level_cache", "false");
    }

    /** Every select is shared, and a busy machine causes no timeout. */
    public Builder sharingThrough(String uri) {
      return option("redis.uri", uri).option("redis.min_cost", 0).option("redis.timeout", "5s");
    }

    public Builder signatures(String mode) {
      return option("signatures", mode);
    }

    public Builder pool(Consumer<HikariConfig> change) {
      change.accept(pool);
      return this;
    }

    public Builder wrapDataSource(UnaryOperator<DataSource> wrapping) {
      wrapper = wrapping;
      return this;
    }

    public App start() {
      HikariDataSource source = new HikariDataSource(pool);
      try {
        set("hibernate.connection.datasource", wrapper.apply(source));
        return new App(database, source, configuration.buildSessionFactory());
      } catch (RuntimeException e) {
        source.close();
        throw e;
      }
    }
  }

  private App(Database database, HikariDataSource pool, SessionFactory factory) {
    this.database = database;
    this.pool = pool;
    this.factory = factory;
  }

  public static Builder on(Database database) {
    return new Builder(database);
  }

  /** On a new database, after running these statements in it. */
  public static Builder with(String... schema) {
    Database database = Postgres.newDatabase();
    database.execute(schema);
    return on(database);
  }

  public Database database() {
    return database;
  }

  public HikariDataSource pool() {
    return pool;
  }

  public SessionFactory factory() {
    return factory;
  }

  public TransparentCache cache() {
    return TransparentCache.of(factory);
  }

  public long patches() {
    return cache().upkeep().stream().mapToLong(TransparentCache.Upkeep::patches).sum();
  }

  public long repairs() {
    return cache().upkeep().stream().mapToLong(TransparentCache.Upkeep::repairs).sum();
  }

  public long sharedHits() {
    return CacheProvider.shapesOf(factory).orElseThrow().totals().sharedHits();
  }

  public TierHealth sharedTier() {
    return CacheProvider.sharedTierOf(factory);
  }

  public long count(TierEvent event) {
    return sharedTier().counts().get(event);
  }

  /** How often any shape has profited from another in this way. */
  public long reuses(String way) {
    return cache().reuses().stream()
        .filter(reuse -> reuse.way().equals(way))
        .mapToLong(TransparentCache.Reuse::count)
        .sum();
  }

  /** Parameters are ?1, ?2 and so on. */
  public Read hql(String hql, Object... parameters) {
    return read(session -> bind(session.createQuery(hql, Object.class), parameters));
  }

  public Read sql(String sql, Object... parameters) {
    return read(session -> bind(session.createNativeQuery(sql, Object.class), parameters));
  }

  public Read read(Function<Session, Query<?>> query) {
    return new Read(this, query, true);
  }

  /** Commits the statements in one transaction of this factory. */
  public void write(String... statements) {
    factory.inTransaction(
        session -> Arrays.stream(statements).forEach(sql -> execute(session, sql)));
  }

  /** Runs the statement in the session's open transaction. */
  public static void execute(Session session, String sql) {
    session.createNativeMutationQuery(sql).executeUpdate();
  }

  /** Commits each statement by plain JDBC, and waits until the cache has applied them. */
  public void writeOutside(String... statements) {
    database.execute(statements);
    catchUp();
  }

  public void catchUp() {
    assertThat(cache().awaitCommits(Duration.ofSeconds(20)))
        .as("caught up: %s", cache().health().status())
        .isTrue();
  }

  @Override
  public void close() {
    factory.close();
    pool.close();
  }

  private static Query<?> bind(Query<?> query, Object[] parameters) {
    for (int i = 0; i < parameters.length; i++) {
      query.setParameter(i + 1, parameters[i]);
    }
    return query;
  }
}
