package dev.transparentcache.tests.support;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** The PostgreSQL server that the tests of one JVM share. Each test gets a database of its own. */
public final class Postgres {
  private static final AtomicInteger DATABASES = new AtomicInteger();
  private static final long ROOM_NEEDED = 8L << 30;
  private static EmbeddedPostgres shared;

  private Postgres() {}

  /** A server with the settings that the tests need. It listens on loopback. */
  public static EmbeddedPostgres.Builder builder() {
    return EmbeddedPostgres.builder()
        .setServerConfig("listen_addresses", "127.0.0.1")
        .setServerConfig("max_prepared_transactions", "10")
        .setServerConfig("autovacuum", "off")
        .setPGStartupWait(Duration.ofSeconds(60));
  }

  public static synchronized Database newDatabase() {
    if (shared == null) {
      try {
        shared = builder().setDataDirectory(newDataDirectory()).start();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return Database.create(shared.getPort(), "test" + DATABASES.incrementAndGet());
  }

  /**
   * In memory if there is room: deleting hundreds of databases from a disk outlasts Surefire's
   * patience.
   */
  private static Path newDataDirectory() throws IOException {
    Path memory = Path.of("/dev/shm");
    return Files.isWritable(memory) && Files.getFileStore(memory).getUsableSpace() > ROOM_NEEDED
        ? Files.createTempDirectory(memory, "postgres")
        : Files.createTempDirectory("postgres");
  }
}
