package dev.transparentcache.internal.redis.client;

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
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.DefaultClientResources;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Opens connections, and owns the client's threads. One thread uses it. */
final class Connector implements AutoCloseable {
  private static final int MAX_UNANSWERED = 20_000;

  private final Address address;
  private final ClientResources resources =
      DefaultClientResources.builder()
          .ioThreadPoolSize(2)
          .computationThreadPoolSize(2)
          .addressResolverGroup(DefaultAddressResolverGroup.INSTANCE)
          .build();
  private final RedisClient client = RedisClient.create(resources);

  /** Null until Redis is known to be a cluster. */
  private @Nullable RedisClusterClient clusterClient;

  Connector(Address address) {
    this.address = address;
    client.setOptions(options());
  }

  RedisConnection open() {
    if (clusterClient == null && address.seeds().size() == 1) {
      StatefulRedisConnection<byte[], byte[]> server =
          client.connect(ByteArrayCodec.INSTANCE, address.seeds().get(0));
      boolean alone = false;
      try {
        alone = !isOfACluster(server);
      } finally {
        if (!alone) {
          server.close();
        }
      }
      if (alone) {
        return new RedisConnection(server, new Commands(server.async()), List.of(server));
      }
    }
    return openCluster();
  }

  @Override
  public void close() {
    if (clusterClient != null) {
      clusterClient.shutdown(Duration.ZERO, RedisConnection.PATIENCE);
    }
    client.shutdown(Duration.ZERO, RedisConnection.PATIENCE);
    resources
        .shutdown(0, 1, TimeUnit.SECONDS)
        .awaitUninterruptibly(RedisConnection.PATIENCE.toMillis());
  }

  private RedisConnection openCluster() {
    if (clusterClient == null) {
      clusterClient = RedisClusterClient.create(resources, address.seeds());
      clusterClient.setOptions(
          ClusterClientOptions.builder(options())
              .topologyRefreshOptions(
                  ClusterTopologyRefreshOptions.builder().enablePeriodicRefresh().build())
              .build());
    }
    clusterClient.refreshPartitions();
    StatefulRedisClusterConnection<byte[], byte[]> cluster =
        clusterClient.connect(ByteArrayCodec.INSTANCE);
    try {
      // Connected now, because no lookup has the time for it.
      return new RedisConnection(
          cluster,
          new Commands(cluster.async()),
          cluster.getPartitions().stream()
              .filter(node -> !node.getSlots().isEmpty())
              .map(RedisClusterNode::getUri)
              .map(uri -> cluster.getConnection(uri.getHost(), uri.getPort()))
              .toList());
    } catch (RuntimeException e) {
      cluster.close();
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
        .socketOptions(SocketOptions.builder().connectTimeout(RedisConnection.PATIENCE).build())
        .build();
  }
}
