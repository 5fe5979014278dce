package dev.transparentcache.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Pgpool-II as a query cache and nothing else. It drops a table's results at a write that passes
 * it.
 */
final class Pgpool {
  private Pgpool() {}

  static Daemon before(Server server) {
    try {
      Path directory = Files.createTempDirectory("pgpool");
      return new Daemon(
          "pgpool",
          port -> {
            Path settings =
                Files.writeString(
                    directory.resolve("pgpool.conf"),
                    """
                    backend_clustering_mode = 'streaming_replication'
                    listen_addresses = '127.0.0.1'
                    port = %2$d
                    socket_dir = '%1$s'
                    pcp_listen_addresses = ''
                    pcp_socket_dir = '%1$s'
                    pid_file_name = '%1$s/pid'
                    logdir = '%1$s'
                    pool_passwd = ''
                    backend_hostname0 = '127.0.0.1'
                    backend_port0 = %3$d
                    backend_weight0 = 1
                    num_init_children = %4$d
                    sr_check_period = 0
                    load_balance_mode = off
                    memory_cache_enabled = on
                    memqcache_method = 'shmem'
                    memqcache_total_size = 256MB
                    memqcache_oiddir = '%1$s/oids'
                    """
                        .formatted(directory, port, server.port(), Application.CONNECTIONS + 2));
            return List.of(
                "-n",
                "-f",
                settings.toString(),
                "-F",
                Files.createFile(directory.resolve("pcp.conf")).toString());
          });
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
