package dev.transparentcache.consumer;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Empty databases on one embedded server. */
final class Databases {
  private static EmbeddedPostgres server;
  private static int created;

  private Databases() {}

  /** Returns its JDBC URL. */
  static synchronized String create() {
    if (server == null) {
      try {
        server = builder().start();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return create(server);
  }

  static EmbeddedPostgres.Builder builder() {
    return EmbeddedPostgres.builder()
        .setServerConfig("listen_addresses", "127.0.0.1")
        .setPGStartupWait(Duration.ofMinutes(1));
  }

  static synchronized String create(EmbeddedPostgres on) {
    String name = "consumer" + ++created;
    new JdbcTemplate(on.getPostgresDatabase()).execute("create database " + name);
    return "jdbc:postgresql://127.0.0.1:" + on.getPort() + "/" + name;
  }

  static DataSource at(String url) {
    return new DriverManagerDataSource(url, "postgres", "");
  }

  /** On a connection that the application knows nothing of. */
  static void execute(String url, String sql) {
    new JdbcTemplate(at(url)).execute(sql);
  }
}
