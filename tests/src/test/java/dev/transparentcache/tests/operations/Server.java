package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;

import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** A PostgreSQL server of a test's own, which it may restart and crash. */
public final class Server implements AutoCloseable {
  private final Path directory;
  private final int port = freePort();
  private final AtomicInteger databases = new AtomicInteger();
  private EmbeddedPostgres running;

  public Server(Path directory) throws IOException {
    this.directory = directory;
    start();
  }

  public Database newDatabase() {
    return Database.create(port, "own" + databases.incrementAndGet());
  }

  int port() {
    return port;
  }

  void start() throws IOException {
    running =
        Postgres.builder()
            .setDataDirectory(directory)
            .setCleanDataDirectory(false)
            .setPort(port)
            // A commit that has returned must survive the crash.
            .setServerConfig("synchronous_commit", "on")
            .start();
  }

  public void restart() throws IOException {
    close();
    start();
  }

  /**
   * Kills a backend outright. The postmaster ends all others, and recovery empties unlogged tables.
   */
  public void crash() throws SQLException {
    Database admin = new Database(port, "postgres");
    admin.executeAs(
        Database.SUPERUSER,
        "create unlogged table if not exists canary as select 1",
        "insert into canary values (1)",
        "grant select on canary to public");
    try (Connection connection = admin.connect();
        Statement statement = connection.createStatement();
        ResultSet pid = statement.executeQuery("select pg_backend_pid()")) {
      pid.next();
      ProcessHandle.of(pid.getLong(1)).orElseThrow().destroyForcibly();
      await("crash recovery", () -> hasRecovered(admin));
    }
  }

  /** A streaming standby, from a copy made while this server is stopped. */
  Server standby(Path copy) throws IOException {
    close();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.toList()) {
        Files.copy(
            file, copy.resolve(directory.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
    Files.createFile(copy.resolve("standby.signal"));
    Files.writeString(
        copy.resolve("postgresql.auto.conf"),
        "primary_conninfo = 'host=127.0.0.1 port=" + port + " user=postgres'\n");
    start();
    return new Server(copy);
  }

  @Override
  public void close() throws IOException {
    running.close();
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static boolean hasRecovered(Database admin) {
    try {
      return admin.value("select count(*) from canary").equals("0");
    } catch (IllegalStateException stillDown) {
      return false;
    }
  }
}
