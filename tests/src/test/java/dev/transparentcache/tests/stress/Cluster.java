package dev.transparentcache.tests.stress;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.Background.sleep;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.operations.FreezingProxy;
import dev.transparentcache.tests.operations.Server;
import dev.transparentcache.tests.operations.Tools;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** A server, three application JVMs and a plain JDBC writer, all at work, and the faults. */
final class Cluster implements AutoCloseable {
  /** For each node. The last has its connections through the proxy. */
  private static final int[] MAX_STALENESS_MILLIS = {100, 0, 100};

  static final int NODES = MAX_STALENESS_MILLIS.length;
  static final String CLASS_PATH = System.getProperty("java.class.path");

  final History history = new History();
  final Database database;
  private final Server server;
  private final FreezingProxy proxy;
  private final List<Process> nodes = new ArrayList<>();
  private final List<Background<Void>> recorders = new ArrayList<>();
  private final Semaphore booted = new Semaphore(0);
  private final Path directory;
  private final List<String> redisUri;
  private volatile boolean stopped;

  enum Fault {
    RESTART(true),
    FROZEN_CONNECTION(false),
    CRASH(true),
    PAUSED_NODE(false),
    KILLED_BACKENDS(true),
    MIGRATION(false),
    UNWATCHING(false);

    final boolean breaksConnections;

    Fault(boolean breaksConnections) {
      this.breaksConnections = breaksConnections;
    }
  }

  Cluster(Path directory) throws IOException {
    this(directory, Collections.nCopies(NODES, CLASS_PATH));
  }

  /** With a node on each of the class paths, so far. */
  Cluster(Path directory, List<String> classPaths, String... redisUri) throws IOException {
    this.directory = directory;
    this.redisUri = List.of(redisUri);
    server = new Server(directory.resolve("data"));
    database = server.newDatabase();
    database.execute(Model.SCHEMA);
    proxy = new FreezingProxy(database.port());
    for (String classPath : classPaths) {
      addNode(classPath);
    }
    recorders.add(Background.call(this::writeByJdbc));
  }

  void addNode(String classPath) throws IOException {
    int id = nodes.size();
    ProcessBuilder command =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx256m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            classPath,
            Node.class.getName(),
            String.valueOf(id),
            String.valueOf((id == NODES - 1 ? proxy.inFrontOf(database) : database).port()),
            database.name(),
            MAX_STALENESS_MILLIS[id] + "ms");
    command.command().addAll(redisUri);
    Process node = command.redirectError(directory.resolve("node" + id + ".log").toFile()).start();
    nodes.add(node);
    recorders.add(Background.call(() -> record(node)));
  }

  /** Three JVMs can take long to boot on a busy machine, which is no fault of the cache. */
  void awaitStart() throws InterruptedException {
    awaitBoot();
    awaitHits("the start");
  }

  void awaitBoot() throws InterruptedException {
    assertThat(booted.tryAcquire(nodes.size(), 3, TimeUnit.MINUTES))
        .as("all nodes have booted")
        .isTrue();
    booted.release(nodes.size());
  }

  /** Every node must hit with every kind of lookup that begins from now on. */
  void awaitHits(Object after) {
    long now = System.nanoTime();
    for (int node = 0; node < nodes.size(); node++) {
      awaitHits(node, now, after);
    }
  }

  void awaitHits(int node, long since, Object after) {
    await(
        () -> "hits on node " + node + " after " + after + "; " + history.summary(),
        () -> history.hasEveryKindOfHit(node, since));
  }

  void awaitSharedHits(Object after) {
    int before = history.sharedHits.get();
    await("hits from Redis after " + after, () -> history.sharedHits.get() > before + 20);
  }

  void inflict(Fault fault) throws Exception {
    switch (fault) {
      case RESTART -> server.restart();
      case CRASH -> server.crash();
      case KILLED_BACKENDS ->
          database.executeAs(
              Database.SUPERUSER,
              "select pg_terminate_backend(pid) from pg_stat_activity where usename = 'app'");
      case FROZEN_CONNECTION -> {
        proxy.freezeNextDrain();
        sleep(2500);
        proxy.thaw();
      }
      case PAUSED_NODE -> {
        Process node = nodes.get(ThreadLocalRandom.current().nextInt(NODES));
        Tools.signal(node, "STOP");
        sleep(1500);
        Tools.signal(node, "CONT");
      }
      case UNWATCHING ->
          database.execute(
              "select transparent_cache.try_unwatch('item')",
              "select transparent_cache.try_unwatch('shelf')");
      case MIGRATION -> {
        for (String step :
            List.of(
                "alter table item add spare int default 0",
                "alter table item alter spare type text",
                "create index spare on shelf (zone)",
                "alter table item rename spare to extra",
                "alter table item drop extra",
                "drop index spare")) {
          database.execute(step);
          sleep(200);
        }
      }
    }
  }

  /** Ends the load, after which the history is complete. */
  Checker finish() throws Exception {
    stopped = true;
    for (Process node : nodes) {
      node.getOutputStream().close();
    }
    for (Background<Void> recorder : recorders) {
      recorder.join();
    }
    for (Process node : nodes) {
      assertThat(node.waitFor()).as("a node's exit code").isZero();
    }
    return new Checker(
        history,
        Arrays.stream(MAX_STALENESS_MILLIS).mapToLong(TimeUnit.MILLISECONDS::toNanos).toArray());
  }

  @Override
  public void close() throws IOException {
    stopped = true;
    nodes.forEach(Process::destroyForcibly);
    proxy.close();
    server.close();
  }

  private Void record(Process node) throws IOException {
    try (BufferedReader lines = node.inputReader(StandardCharsets.UTF_8)) {
      history.add(lines.readLine());
      booted.release();
      lines.lines().forEach(history::add);
    }
    return null;
  }

  private Void writeByJdbc() {
    while (!stopped) {
      long began = System.nanoTime();
      try (Connection connection = database.begin()) {
        while (!stopped) {
          began = System.nanoTime();
          write(connection, Model.anyKeyOf(NODES));
          sleep(ThreadLocalRandom.current().nextInt(100));
        }
      } catch (SQLException e) {
        history.failures.add(History.Failure.of(NODES, began, e));
        sleep(50);
      }
    }
    return null;
  }

  private void write(Connection connection, int key) throws SQLException {
    String table = key < Model.ITEMS ? "item" : "shelf";
    int version;
    try (Statement statement = connection.createStatement();
        ResultSet row =
            statement.executeQuery("select version + 1 from " + table + " where id = " + key)) {
      row.next();
      version = row.getInt(1);
    }
    Database.execute(
        connection,
        "update %s set version = %d, %s = %d where id = %d"
            .formatted(
                table,
                version,
                key < Model.ITEMS ? "shelf" : "zone",
                Model.place(key, version),
                key));
    // Other transactions begin later and commit sooner.
    sleep(ThreadLocalRandom.current().nextInt(30));
    long began = System.nanoTime();
    long returned = History.Write.IN_DOUBT;
    try {
      connection.commit();
      returned = System.nanoTime();
    } finally {
      history.writes.add(new History.Write(NODES, key, version, began, returned));
    }
  }
}
