package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import org.hibernate.cfg.Configuration;

/** A PostgreSQL of its own on loopback that really syncs its log. */
final class Server implements AutoCloseable {
  private final EmbeddedPostgres postgres;
  private final ProcessHandle postmaster;
  private int databases;

  Server() throws IOException {
    Path directory = Files.createTempDirectory("benchmark");
    EmbeddedPostgres.Builder builder = EmbeddedPostgres.builder();
    String installed = System.getProperty("benchmark.postgres", "");
    if (!installed.isEmpty()) {
      // The embedded binaries are compiled for size, and a distribution's for speed.
      builder.setPgBinaryResolver((system, machine) -> archiveOfLinkTo(Path.of(installed, "bin")));
    }
    postgres =
        builder
            .setServerConfig("listen_addresses", "127.0.0.1")
            .setServerConfig("shared_buffers", "1GB")
            .setServerConfig("fsync", "on")
            .setServerConfig("max_wal_size", "8GB")
            .setServerConfig("checkpoint_timeout", "1h")
            .setServerConfig("max_parallel_workers_per_gather", "0")
            .setPGStartupWait(Duration.ofSeconds(60))
            .setDataDirectory(directory)
            .start();
    postmaster =
        ProcessHandle.of(
                Long.parseLong(Files.readAllLines(directory.resolve("postmaster.pid")).get(0)))
            .orElseThrow();
  }

  String url(String database) {
    return url(port(), database);
  }

  static String url(int port, String database) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
  }

  String copy(String template) throws SQLException {
    String name = "bench" + ++databases;
    execute("postgres", "create database " + name + " template " + template);
    return name;
  }

  /** A database with the workload's tables and rows, to be copied. */
  String load(Workload workload) throws SQLException {
    String name = copy("template1");
    new Configuration()
        .setProperty("hibernate.connection.url", url(name))
        .setProperty("hibernate.hbm2ddl.auto", "create-only")
        .addAnnotatedClasses(workload.entities().toArray(Class<?>[]::new))
        .buildSessionFactory()
        .close();
    execute(name, "select setseed(0.5);" + workload.loadSql());
    execute(name, "vacuum analyze");
    return name;
  }

  void drop(String database) throws SQLException {
    execute("postgres", "drop database " + database + " with (force)");
  }

  void execute(String database, String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url(database));
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  String version() throws SQLException {
    try (Connection connection = DriverManager.getConnection(url("postgres"))) {
      return connection.getMetaData().getDatabaseProductVersion();
    }
  }

  /** The processor time that the server's live processes have used. */
  Duration cpuTime() {
    return postmaster
        .descendants()
        .map(process -> process.info().totalCpuDuration().orElse(Duration.ZERO))
        .reduce(Duration.ZERO, Duration::plus);
  }

  int port() {
    return postgres.getPort();
  }

  @Override
  public void close() throws IOException {
    postgres.close();
  }

  /** The embedded server takes its programs only from an archive. */
  private static InputStream archiveOfLinkTo(Path programs) throws IOException {
    Path directory = Files.createTempDirectory("programs");
    Files.createSymbolicLink(directory.resolve("bin"), programs.toAbsolutePath());
    return new ProcessBuilder("tar", "-cJf", "-", "-C", directory.toString(), "bin")
        .start()
        .getInputStream();
  }
}
