package dev.transparentcache.benchmarks;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.hibernate.TransparentCache;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import javax.sql.DataSource;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.hibernate.query.SelectionQuery;
import org.jspecify.annotations.Nullable;

/** One contender on a copy of the data that it alone writes, so baselines never meet a trigger. */
final class Application implements AutoCloseable {
  static final int CONNECTIONS = 10;

  private static final ThreadLocal<int[]> STATEMENTS = ThreadLocal.withInitial(() -> new int[1]);

  private final Server server;
  private final String database;
  private final boolean ownsDatabase;
  private final boolean ours;
  private final @Nullable Daemon pgpool;
  private final HikariDataSource pool;
  private final SessionFactory factory;
  private final TurnClock clock = new TurnClock();
  private final ThreadLocal<int[]> checkouts = ThreadLocal.withInitial(() -> new int[1]);

  /** Told of each cacheable query. A hit is one that sent no SQL through Hibernate. */
  interface Observer {
    void ran(String hql, int maxRows, Object[] parameters, List<?> rows, boolean hit);
  }

  Application(
      Server server, String template, Workload workload, Contender contender, boolean durable)
      throws SQLException {
    this(server, template, workload, contender, durable, Map.of());
  }

  Application(
      Server server,
      String template,
      Workload workload,
      Contender contender,
      boolean durable,
      Map<String, Object> settings)
      throws SQLException {
    this(server, server.copy(template), true, workload, contender, durable, settings);
  }

  /** One of several nodes on a database that the caller drops. */
  static Application node(
      Server server, String database, Workload workload, Map<String, Object> settings) {
    return new Application(server, database, false, workload, Contender.AUTO, false, settings);
  }

  private Application(
      Server server,
      String database,
      boolean ownsDatabase,
      Workload workload,
      Contender contender,
      boolean durable,
      Map<String, Object> settings) {
    this.server = server;
    this.database = database;
    this.ownsDatabase = ownsDatabase;
    this.ours = contender.isOurs();
    HikariConfig config = new HikariConfig();
    pgpool = contender == Contender.PGPOOL ? Pgpool.before(server) : null;
    config.setJdbcUrl(Server.url(pgpool == null ? server.port() : pgpool.port(), database));
    if (pgpool != null) {
      // Its cache does not answer a statement that the driver has prepared under a name.
      config.addDataSourceProperty("prepareThreshold", "0");
    }
    config.setMaximumPoolSize(CONNECTIONS);
    config.addDataSourceProperty("socketFactory", RoundTrips.class.getName());
    config.setConnectionInitSql("set synchronous_commit = " + (durable ? "on" : "off"));
    pool =
        new HikariDataSource(config) {
          @Override
          public Connection getConnection() throws SQLException {
            checkouts.get()[0]++;
            return super.getConnection();
          }
        };
    Configuration configuration =
        new Configuration().addAnnotatedClasses(workload.entities().toArray(Class<?>[]::new));
    configuration.getProperties().putAll(contender.settings(workload, clock));
    configuration.getProperties().putAll(settings);
    configuration.getProperties().put("hibernate.connection.datasource", pool);
    configuration.setStatementInspector(
        sql -> {
          STATEMENTS.get()[0]++;
          return sql;
        });
    factory = configuration.buildSessionFactory();
  }

  SessionFactory factory() {
    return factory;
  }

  /** Whether our cache has withdrawn from a table. */
  boolean isWithdrawn() {
    return ours && TransparentCache.of(factory).health().status().contains("Withdrawn from");
  }

  TurnClock clock() {
    return clock;
  }

  String url() {
    return server.url(database);
  }

  DataSource pool() {
    return pool;
  }

  /** How many statements the calling thread has sent through Hibernate. */
  static int statements() {
    return STATEMENTS.get()[0];
  }

  /** How many connections the calling thread has taken from the pool. */
  int checkouts() {
    return checkouts.get()[0];
  }

  Workload.Queries queries(Observer observer) {
    return queries(observer, hql -> false);
  }

  /** A query that passes the test is run and cached anew, whatever the cache holds. */
  Workload.Queries queries(Observer observer, Predicate<String> refreshes) {
    int[] statements = STATEMENTS.get();
    return new Workload.Queries() {
      @Override
      public <T> List<T> list(
          Session session, Class<T> type, String hql, int maxRows, Object... parameters) {
        SelectionQuery<T> query = session.createSelectionQuery(hql, type).setCacheable(true);
        for (int i = 0; i < parameters.length; i++) {
          query.setParameter(i + 1, parameters[i]);
        }
        if (refreshes.test(hql)) {
          query.setCacheMode(CacheMode.REFRESH);
        }
        int before = statements[0];
        List<T> rows = (maxRows == 0 ? query : query.setMaxResults(maxRows)).getResultList();
        observer.ran(hql, maxRows, parameters, rows, statements[0] == before);
        return rows;
      }
    };
  }

  void run(Workload.Operation operation, Workload.Queries queries) {
    if (operation.writes()) {
      factory.inTransaction(session -> operation.body().accept(session, queries));
    } else {
      factory.inSession(session -> operation.body().accept(session, queries));
    }
  }

  @Override
  public void close() throws SQLException {
    factory.close();
    pool.close();
    if (pgpool != null) {
      pgpool.close();
    }
    if (ownsDatabase) {
      server.drop(database);
    }
  }
}
