package dev.transparentcache.tests.stress;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.Background.sleep;

import dev.transparentcache.tests.redis.RedisServer;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A Redis, and what goes wrong with one. */
final class FaultyRedis implements AutoCloseable {
  private final RedisServer server;
  private final Path directory;

  enum Fault {
    SLOW,
    DOWN,
    FLUSHED,
    FULL,
    EVICTING,
    FAILED_OVER,
    OLD_DUMP,
    OLD_RESULTS
  }

  FaultyRedis(Path directory) {
    this.directory = directory;
    server = new RedisServer(directory);
  }

  String uri() {
    return server.uri();
  }

  void inflict(Fault fault) throws Exception {
    switch (fault) {
      case SLOW -> {
        server.freeze();
        sleep(700);
        server.thaw();
      }
      case DOWN -> restart();
      case FLUSHED -> server.call("FLUSHALL");
      case FULL -> squeeze("noeviction", 1);
      case EVICTING ->
          squeeze(
              "allkeys-random",
              Long.parseLong(
                      server
                          .call("INFO", "memory")
                          .replaceFirst("(?s).*used_memory:(\\d+).*", "$1"))
                  - 40_000);
      case FAILED_OVER -> failOver();
      case OLD_DUMP -> {
        server.call("SAVE");
        sleep(1000);
        restart();
      }
      case OLD_RESULTS -> bringOldResultsBack(false);
    }
  }

  /**
   * For three seconds, puts the present results back again and again, as when one shard of a
   * cluster is restored. Only the revisions then show that they are outdated.
   */
  void bringOldResultsBack(boolean wipingRevisions) {
    server.forEach(
        "result",
        "redis.call('SET', 'tc:old:' .. key:gsub(':', '|'), redis.call('GET', key), 'PX', 10000)");
    for (long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(3);
        System.nanoTime() < end;
        sleep(100)) {
      if (wipingRevisions) {
        server.forEach(
            "revisions",
            "for _, f in ipairs(redis.call('HKEYS', key)) do if f:find('^[%d?]') then"
                + " redis.call('HDEL', key, f) end end");
      }
      server.forEach(
          "old",
          "redis.call('SET', key:sub(8):gsub('|', ':') .. '', redis.call('GET', key), 'PX',"
              + " 600000)");
    }
    server.forEach("old", "redis.call('DEL', key)");
  }

  @Override
  public void close() {
    server.close();
  }

  private void restart() {
    server.kill();
    sleep(200);
    server.start();
  }

  private void squeeze(String policy, long bytes) {
    server.call("CONFIG", "SET", "maxmemory-policy", policy, "maxmemory", Long.toString(bytes));
    sleep(800);
    server.call("CONFIG", "SET", "maxmemory", "0");
  }

  /** A replica stops following, and a second later its data takes over the address. */
  private void failOver() {
    try (RedisServer replica = new RedisServer(directory, "replicaof 127.0.0.1 " + server.port())) {
      awaitSync(replica);
      replica.call("REPLICAOF", "NO", "ONE");
      sleep(1000);
      server.call("REPLICAOF", "127.0.0.1", Integer.toString(replica.port()));
      awaitSync(server);
      server.call("REPLICAOF", "NO", "ONE");
    }
  }

  private static void awaitSync(RedisServer replica) {
    await("a replica", () -> replica.call("INFO", "replication").contains("master_link_status:up"));
  }
}
