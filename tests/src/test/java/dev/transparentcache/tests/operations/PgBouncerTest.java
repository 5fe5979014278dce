package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.followsSchema;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two nodes share two server connections, which change hands after every transaction. */
class PgBouncerTest {
  private static final List<String> PLACES =
      List.of("/usr/sbin", "/usr/bin", "/usr/local/bin", "/opt/homebrew/bin");

  @TempDir private Path directory;
  private Database direct;
  private Database bounced;
  private Process bouncer;

  @BeforeEach
  void startBouncer() throws IOException {
    Optional<Path> binary =
        PLACES.stream()
            .map(place -> Path.of(place, "pgbouncer"))
            .filter(Files::isExecutable)
            .findFirst();
    Tools.require(binary.isPresent(), "pgbouncer is not installed in " + PLACES);
    direct = Postgres.newDatabase();
    direct.execute(Shop.SCHEMA);
    bounced = new Database(Server.freePort(), direct.name());
    Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
    Path users = Files.writeString(directory.resolve("users"), "\"app\" \"\"\n");
    Path settings =
        Files.writeString(
            directory.resolve("pgbouncer.ini"),
            """
            [databases]
            * = host=127.0.0.1 port=%d
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = %d
            unix_socket_dir =
            auth_type = trust
            auth_file = %s
            pool_mode = transaction
            default_pool_size = 2
            server_round_robin = 1
            ignore_startup_parameters = extra_float_digits
            %s
            """
                .formatted(
                    direct.port(),
                    bounced.port(),
                    users,
                    System.getProperty("user.name").equals("root") ? "user = nobody" : ""));
    bouncer =
        new ProcessBuilder(binary.orElseThrow().toString(), settings.toString())
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("log").toFile())
            .start();
    await("pgbouncer to listen", this::listens);
  }

  @AfterEach
  void stopBouncer() throws InterruptedException {
    if (bouncer != null) {
      bouncer.destroyForcibly().waitFor();
    }
  }

  @Test
  void cachesAndFollowsInTransactionMode() {
    try (App first = node();
        App second = node()) {
      Read here = Shop.shelf(first, 1);
      Read there = Shop.shelf(second, 1);
      for (int i = 0; i < 6; i++) {
        awaitHit(second, there);
        awaitHit(first, here).follows("its own write", () -> first.write(Shop.RAISE));
        outlastStaleness();
        there.assertFresh();
      }
      here.survives(Shop.RAISE_ELSEWHERE);
      followsSchema(first, here, "alter table item alter price type bigint using price * 2");
      followsOutside(first, here, Shop.RAISE);
    }
  }

  @Test
  void leavesTheIsolationOfSharedServerConnectionsAlone() throws SQLException {
    direct.execute(
        "alter database " + direct.name() + " set default_transaction_isolation = serializable");
    try (App app = node();
        Connection first = bounced.begin();
        Connection second = bounced.begin()) {
      for (int i = 0; i < 10; i++) {
        for (Connection connection : List.of(first, second)) {
          try (Statement statement = connection.createStatement();
              ResultSet isolation = statement.executeQuery("show transaction_isolation")) {
            isolation.next();
            assertThat(isolation.getString(1)).isEqualTo("serializable");
          }
        }
        Database.execute(first, "rollback");
        Database.execute(second, "rollback");
        app.catchUp();
      }
    }
  }

  private App node() {
    return App.on(bounced)
        .pool(pool -> pool.addDataSourceProperty("prepareThreshold", "0"))
        .start();
  }

  private boolean listens() {
    assertThat(bouncer.isAlive()).as("pgbouncer is running").isTrue();
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), bounced.port())) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }
}
