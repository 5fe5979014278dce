package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Bookshop;
import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.report.TierHealth;
import io.lettuce.core.RedisClient;
import io.lettuce.core.api.sync.RedisCommands;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The selects of several nodes on the bookshop, with and without Redis. */
final class Nodes {
  private static final int CLIENTS = 4;
  private static final int REQUESTS_A_SECOND = 1000;
  private static final int FIRST_REQUESTS = 1000;

  private final Server server;
  private final Report report;
  private final Workload workload;
  private final int requests;

  /** Up to the end of the last run with it. */
  private Duration redisCpu = Duration.ZERO;

  /** In each half of the traffic, and in the first requests of a node that joins after both. */
  private record Selects(long firstHalf, long secondHalf, long ofNewNode) {}

  /** With so many requests in each half. */
  Nodes(Server server, Report report, int books, int requests) {
    this.server = server;
    this.report = report;
    this.workload = new Bookshop(5, books);
    this.requests = requests;
  }

  void run() throws SQLException, IOException, InterruptedException {
    String template = server.load(workload);
    try (Daemon redis =
        new Daemon(
            "redis-server",
            port -> List.of("--bind", "127.0.0.1", "--port", "" + port, "--save", ""))) {
      String uri = "redis://127.0.0.1:" + redis.port();
      Map<String, Object> usual = Map.of(TransparentCacheSettings.REDIS_URI, uri);
      report.table(
          "Selects for " + 2 * requests + " requests on the bookshop",
          "Nodes|First half|Second half|x one node, first half / second / both|A new node's first"
              + " requests|x fewer than cold");
      Selects alone = measure(template, 4, Map.of(), nodes -> {});
      Selects one = measure(template, 1, Map.of(), nodes -> {});
      row("1", one, one, alone);
      row("4 without Redis", alone, one, alone);
      List<String> costs = new ArrayList<>();
      row(
          "4 with Redis",
          measure(template, 4, usual, nodes -> costs.add(costs(nodes, redis, uri))),
          one,
          alone);
      row(
          "4 with Redis, min_cost=0",
          measure(
              template,
              4,
              Map.of(
                  TransparentCacheSettings.REDIS_URI,
                  uri,
                  TransparentCacheSettings.REDIS_MIN_COST,
                  "0"),
              nodes -> costs.add(costs(nodes, redis, uri))),
          one,
          alone);
      report.table(
          "What Redis did in those runs",
          "Lookups|Hits|Failed|Results stored|Moves|A trip (µs)|Redis CPU for each lookup or result"
              + " (µs)|Bytes a key");
      costs.forEach(line -> report.row("%s", line));
      Hits.withRedis(server, report, usual, Math.min(15, requests / 200), requests);
    }
    server.drop(template);
  }

  private void row(String label, Selects own, Selects one, Selects cold) {
    report.row(
        "%s|%,d|%,d|%.2f / %.2f / %.2f|%,d|%.1f",
        label,
        own.firstHalf(),
        own.secondHalf(),
        (double) own.firstHalf() / (double) one.firstHalf(),
        (double) own.secondHalf() / (double) one.secondHalf(),
        (double) (own.firstHalf() + own.secondHalf())
            / (double) (one.firstHalf() + one.secondHalf()),
        own.ofNewNode(),
        (double) cold.ofNewNode() / (double) own.ofNewNode());
  }

  private Selects measure(
      String template,
      int count,
      Map<String, Object> settings,
      Consumer<List<Application>> afterTraffic)
      throws SQLException {
    String database = server.copy(template);
    Map<String, Object> counting = new HashMap<>(settings);
    counting.put("hibernate.generate_statistics", "true");
    counting.put("hibernate.session.events.log", "false");
    List<Application> nodes = new ArrayList<>();
    try {
      while (nodes.size() < count) {
        nodes.add(Application.node(server, database, workload, counting));
      }
      long first = send(nodes, requests, 1);
      long second = send(nodes, requests, 2);
      afterTraffic.accept(nodes);
      nodes.add(Application.node(server, database, workload, counting));
      // An application takes at least this long to finish starting.
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
      return new Selects(
          first,
          second,
          send(nodes.subList(count, count + 1), Math.min(FIRST_REQUESTS, requests), 3));
    } finally {
      for (Application node : nodes) {
        node.close();
      }
      server.drop(database);
    }
  }

  /**
   * Each request goes to any node. Returns the statements that reads have sent, also the cache's
   * own.
   */
  private long send(List<Application> nodes, int count, long seed) {
    LongSupplier statements =
        () ->
            nodes.stream()
                .mapToLong(node -> node.factory().getStatistics().getPrepareStatementCount())
                .sum();
    long before = statements.getAsLong();
    LongAdder ofWrites = new LongAdder();
    long start = System.nanoTime();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    IntStream.range(0, CLIENTS)
        .mapToObj(
            client ->
                CompletableFuture.runAsync(
                    () -> {
                      RandomGenerator random = new SplittableRandom(seed * CLIENTS + client);
                      for (int request = client; request < count; request += CLIENTS) {
                        LockSupport.parkNanos(
                            start
                                + TimeUnit.SECONDS.toNanos(request) / REQUESTS_A_SECOND
                                - System.nanoTime());
                        Application node =
                            nodes.get(ThreadLocalRandom.current().nextInt(nodes.size()));
                        Workload.Operation operation = workload.next(random);
                        int sent = Application.statements();
                        node.run(
                            operation, node.queries((hql, maxRows, parameters, rows, hit) -> {}));
                        ofWrites.add(operation.writes() ? Application.statements() - sent : 0);
                      }
                    },
                    threads))
        .toList()
        .forEach(CompletableFuture::join);
    threads.shutdown();
    return statements.getAsLong() - before - ofWrites.sum();
  }

  private String costs(List<Application> nodes, Daemon redis, String uri) {
    List<TierHealth> tiers =
        nodes.stream()
            .map(node -> Objects.requireNonNull(CacheProvider.sharedTierOf(node.factory())))
            .toList();
    ToLongFunction<TierEvent> count =
        event -> tiers.stream().mapToLong(tier -> tier.counts().getOrDefault(event, 0L)).sum();
    long lookups =
        Stream.of(TierEvent.HIT, TierEvent.ABSENT, TierEvent.OUTDATED).mapToLong(count).sum();
    Duration cpu = redis.cpuTime().minus(redisCpu);
    redisCpu = redisCpu.plus(cpu);
    try (RedisClient client = RedisClient.create(uri)) {
      RedisCommands<String, String> commands = client.connect().sync();
      long bytes =
          Long.parseLong(
              commands.info("memory").replaceFirst("(?s).*used_memory_dataset:(\\d+).*", "$1"));
      long keys = commands.dbsize();
      return String.format(
          Locale.ROOT,
          "%,d|%,d|%d|%,d|%,d|%.0f|%.0f|%,d",
          lookups,
          count.applyAsLong(TierEvent.HIT),
          count.applyAsLong(TierEvent.FAILED),
          count.applyAsLong(TierEvent.PUBLISHED),
          count.applyAsLong(TierEvent.MOVED),
          tiers.stream().mapToLong(tier -> tier.trip().toNanos()).average().orElseThrow() / 1000,
          (double) cpu.toNanos()
              / 1000
              / (double) (lookups + count.applyAsLong(TierEvent.PUBLISHED)),
          bytes / Math.max(1, keys));
    }
  }
}
