package dev.transparentcache.internal.redis.client;

import dev.transparentcache.internal.report.Logging;
import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.resource.ClientResources;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One connection to a server, to the master that Sentinel names, or to each master of a cluster. It
 * never reconnects, and so never sends a command late or twice.
 */
final class RedisConnection implements AutoCloseable {
  /** For anything that only the background thread waits for. */
  static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final int MAX_UNANSWERED = 20_000;

  private final AbstractRedisClient client;
  private final Commands commands;
  private final List<StatefulRedisConnection<byte[], byte[]>> servers;

  private RedisConnection(
      AbstractRedisClient client,
      RedisClusterAsyncCommands<byte[], byte[]> redis,
      List<StatefulRedisConnection<byte[], byte[]>> servers) {
    this.client = client;
    this.commands = new Commands(redis);
    this.servers = servers;
  }

  static RedisConnection open(Address address, ClientResources resources) {
    if (address.seeds().size() == 1) {
      RedisClient client = RedisClient.create(resources, address.seeds().get(0));
      boolean kept = false;
      try {
        client.setOptions(options());
        StatefulRedisConnection<byte[], byte[]> server = client.connect(ByteArrayCodec.INSTANCE);
        kept = !isOfACluster(server);
        if (kept) {
          return new RedisConnection(client, server.async(), List.of(server));
        }
      } finally {
        if (!kept) {
          shutDown(client);
        }
      }
    }
    return openCluster(address, resources);
  }

  Commands commands() {
    return commands;
  }

  CompletableFuture<Void> pingAll() {
    return CompletableFuture.allOf(
        servers.stream()
            .map(server -> server.async().ping().toCompletableFuture())
            .toArray(CompletableFuture<?>[]::new));
  }

  @Override
  public void close() {
    shutDown(client);
  }

  private static RedisConnection openCluster(Address address, ClientResources resources) {
    RedisClusterClient client = RedisClusterClient.create(resources, address.seeds());
    try {
      client.setOptions(
          ClusterClientOptions.builder(options())
              .topologyRefreshOptions(
                  ClusterTopologyRefreshOptions.builder().enablePeriodicRefresh().build())
              .build());
      StatefulRedisClusterConnection<byte[], byte[]> cluster =
          client.connect(ByteArrayCodec.INSTANCE);
      // Connected now, because no lookup has the time for it.
      return new RedisConnection(
          client,
          cluster.async(),
          cluster.getPartitions().stream()
              .filter(node -> !node.getSlots().isEmpty())
              .map(RedisClusterNode::getUri)
              .map(uri -> cluster.getConnection(uri.getHost(), uri.getPort()))
              .toList());
    } catch (RuntimeException e) {
      shutDown(client);
      throw e;
    }
  }

  private static boolean isOfACluster(StatefulRedisConnection<byte[], byte[]> server) {
    try {
      return server.sync().clusterInfo().contains("cluster_state");
    } catch (RedisCommandExecutionException notEnabled) {
      return false;
    }
  }

  private static ClientOptions options() {
    return ClientOptions.builder()
        .autoReconnect(false)
        .disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS)
        .requestQueueSize(MAX_UNANSWERED)
        .timeoutOptions(TimeoutOptions.create())
        .socketOptions(SocketOptions.builder().connectTimeout(PATIENCE).build())
        .build();
  }

  private static void shutDown(AbstractRedisClient client) {
    try {
      client.shutdown(Duration.ZERO, PATIENCE);
    } catch (RuntimeException e) {
      Logging.fault("closing a connection to Redis", e);
    }
  }
}
