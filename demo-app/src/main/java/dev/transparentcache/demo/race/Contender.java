package dev.transparentcache.demo.race;

import com.zaxxer.hikari.HikariDataSource;
import dev.transparentcache.demo.shop.Books;
import dev.transparentcache.demo.shop.Catalog;
import dev.transparentcache.demo.shop.Purchases;
import dev.transparentcache.demo.shop.Reviews;
import dev.transparentcache.demo.shop.Sales;
import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.flywaydb.core.Flyway;
import org.hibernate.SessionFactory;
import org.hibernate.boot.model.naming.PhysicalNamingStrategySnakeCaseImpl;
import org.hibernate.stat.Statistics;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/**
 * The shop's services on one cache. Each has freshly seeded tables in a schema of its own, so only
 * Transparent Cache's have triggers.
 */
final class Contender implements AutoCloseable {
  private final HikariDataSource pool = new HikariDataSource();
  private final EntityManagerFactory factory;
  private final Catalog catalog;
  private final Sales sales;
  private final JdbcTemplate jdbc = new JdbcTemplate(pool);

  Contender(Provider provider, Rules rules, JdbcConnectionDetails database) {
    String schema = "bookshop_race_" + provider.name().toLowerCase(Locale.ROOT);
    pool.setJdbcUrl(database.getJdbcUrl());
    pool.setUsername(database.getUsername());
    pool.setPassword(database.getPassword());
    pool.setSchema(schema);
    pool.setMaximumPoolSize(3);
    try {
      jdbc.execute("drop schema if exists " + schema + " cascade");
      Flyway.configure().dataSource(pool).schemas(schema).load().migrate();
      factory = factory(pool, settings(provider, rules));
    } catch (RuntimeException e) {
      pool.close();
      throw e;
    }

    EntityManager manager = SharedEntityManagerCreator.createSharedEntityManager(factory);
    JpaRepositoryFactory repositories =
        new JpaRepositoryFactory(
            provider == Provider.STOCK ? StockCache.hinting(manager) : manager);
    Books books = repositories.getRepository(Books.class);
    Reviews reviews = repositories.getRepository(Reviews.class);
    TransactionManager transactions = new JpaTransactionManager(factory);
    catalog = (Catalog) transactional(new Catalog(books, reviews), transactions);
    sales =
        (Sales)
            transactional(
                new Sales(books, reviews, repositories.getRepository(Purchases.class)),
                transactions);
  }

  Catalog catalog() {
    return catalog;
  }

  Sales sales() {
    return sales;
  }

  JdbcTemplate jdbc() {
    return jdbc;
  }

  Statistics statistics() {
    return factory.unwrap(SessionFactory.class).getStatistics();
  }

  @Override
  public void close() {
    try (pool) {
      factory.close();
    }
  }

  private static Map<String, Object> settings(Provider provider, Rules rules) {
    return switch (provider) {
      case NONE -> Map.of("hibernate.cache.use_second_level_cache", false);
      case STOCK -> StockCache.settings();
      case TRANSPARENT ->
          Map.of(
              "hibernate.cache.region.factory_class",
              TransparentRegionFactory.class.getName(),
              TransparentCacheSettings.CACHE_ALL_QUERIES,
              true,
              TransparentCacheSettings.MAX_STALENESS,
              Duration.ofMillis(rules.maxStalenessMillis()));
    };
  }

  private static EntityManagerFactory factory(HikariDataSource pool, Map<String, Object> settings) {
    LocalContainerEntityManagerFactoryBean bean = new LocalContainerEntityManagerFactoryBean();
    bean.setDataSource(pool);
    bean.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
    bean.setPackagesToScan(Catalog.class.getPackageName());
    bean.setJpaPropertyMap(settings);
    bean.setJpaPropertyMap(
        Map.of(
            "hibernate.physical_naming_strategy", new PhysicalNamingStrategySnakeCaseImpl(),
            "hibernate.generate_statistics", true,
            "hibernate.session.events.log", false));
    bean.afterPropertiesSet();
    return Objects.requireNonNull(bean.getObject());
  }

  private static Object transactional(Object service, TransactionManager transactions) {
    ProxyFactory proxy = new ProxyFactory(service);
    proxy.addAdvice(
        new TransactionInterceptor(transactions, new AnnotationTransactionAttributeSource()));
    return proxy.getProxy();
  }
}
