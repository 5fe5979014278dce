package dev.transparentcache.internal.redis.client;

import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.StatefulRedisConnection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One connection to a server, to the master that Sentinel names, or to each master of a cluster. It
 * never reconnects, and so never sends a command late or twice.
 */
record RedisConnection(
    StatefulConnection<?, ?> whole,
    Commands commands,
    List<StatefulRedisConnection<byte[], byte[]>> servers) {
  /** For anything that only the background thread waits for. */
  static final Duration PATIENCE = Duration.ofSeconds(2);

  CompletableFuture<Void> pingAll() {
    return CompletableFuture.allOf(
        servers.stream()
            .map(server -> server.async().ping().toCompletableFuture())
            .toArray(CompletableFuture<?>[]::new));
  }

  void close() {
    whole.close();
  }
}
