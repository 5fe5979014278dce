package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Bookshop;
import dev.transparentcache.benchmarks.workloads.Dashboard;
import dev.transparentcache.benchmarks.workloads.Tpcc;
import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.benchmarks.workloads.Ycsb;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the parts that the arguments name, and writes the report under target/report. */
public final class Benchmarks {
  private static final List<String> PARTS =
      List.of(
          "ycsb",
          "rh",
          "mix",
          "uniform",
          "writeheavy",
          "tpcc",
          "bookshop",
          "bookshop5",
          "dashboard",
          "renewals",
          "reuse",
          "nodes",
          "lifetimes",
          "hit",
          "writes",
          "triggers",
          "memory",
          "footprint",
          "indexes");
  private static final Comparison.Effort EFFORT =
      new Comparison.Effort(
          8, 5, Duration.ofSeconds(10), Duration.ofSeconds(60), 15, Duration.ofSeconds(1));
  private static final Comparison.Effort QUICK =
      new Comparison.Effort(
          8, 3, Duration.ofSeconds(8), Duration.ofSeconds(20), 9, Duration.ofMillis(700));
  private static final List<Duration> DISTANCES = List.of(Duration.ZERO, Duration.ofNanos(500_000));
  private static final int YCSB_ROWS = 20_000;
  private static final int BOOKS = 10_000;
  private static final int ITEMS = 10_000;
  private static final int WAREHOUSES = 2;

  private Benchmarks() {}

  /**
   * Each argument is a part, a contender such as AUTO, or "all". Where none is named, all run. With
   * "quick", the rounds are short, and the default is three workloads with one cache of ours.
   */
  public static void main(String[] arguments)
      throws IOException, SQLException, InterruptedException, RunnerException {
    Logger.getLogger("").setLevel(Level.WARNING);
    Set<String> named =
        Arrays.stream(arguments)
            .flatMap(argument -> Stream.of(argument.split(",")))
            .filter(name -> !name.equals("all"))
            .collect(Collectors.toCollection(HashSet::new));
    boolean quick = named.remove("quick");
    if (quick && named.isEmpty()) {
      named.addAll(List.of("rh", "mix", "bookshop5", "AUTO"));
    }
    List<Contender> chosen =
        Arrays.stream(Contender.values())
            .filter(contender -> named.remove(contender.name()))
            .toList();
    if (!PARTS.containsAll(named)) {
      throw new IllegalArgumentException(
          "The parts are " + PARTS + ", and the contenders " + List.of(Contender.values()));
    }
    Set<String> parts = named.isEmpty() ? Set.copyOf(PARTS) : named;
    List<Contender> contenders =
        Arrays.stream(Contender.values())
            .filter(Contender::isAvailable)
            .filter(
                contender ->
                    chosen.isEmpty()
                        || chosen.contains(contender)
                        || contender == Contender.NONE
                        || contender == Contender.STOCK
                        || (contender == Contender.AUTO && chosen.contains(Contender.FREE)))
            .toList();

    Report report = new Report();
    List<Comparison> comparisons = new ArrayList<>();
    if (parts.contains("footprint")) {
      // First, while nothing else leaves garbage in the heap.
      Footprint.memory(report, 500_000);
    }
    try (Server server = new Server()) {
      report.line(
          Runtime.getRuntime().availableProcessors()
              + " cores, Java "
              + Runtime.version().feature()
              + ", Hibernate "
              + org.hibernate.Version.getVersionString()
              + ", PostgreSQL "
              + server.version());
      if (parts.contains("hit")) {
        Hits.run(server, report, 15, 50_000);
      }
      if (parts.contains("renewals")) {
        Renewals.run(server, report, 500_000, 2000);
      }
      if (parts.contains("reuse")) {
        new Reuses(server, report, 1).run();
      }
      if (parts.contains("nodes")) {
        new Nodes(server, report, BOOKS, 40_000).run();
      }
      if (parts.contains("writes")) {
        Latencies.writes(
            server,
            report,
            new Ycsb("RH", 5, 5, YCSB_ROWS, true),
            new Tpcc(WAREHOUSES, ITEMS),
            2000);
      }
      if (parts.contains("triggers")) {
        TriggerCosts.run(server, report, 5, 1);
      }
      if (parts.contains("memory")) {
        SmallHeap.run(server, report, 1);
      }
      for (Workload workload : workloads(parts, 1)) {
        for (Comparison comparison :
            Comparison.run(server, workload, contenders, quick ? QUICK : EFFORT, DISTANCES)) {
          comparisons.add(comparison);
          comparison.writeTo(report);
        }
      }
      if (parts.contains("footprint")) {

        Footprint.schemaSize(server, report, List.of(5, 200, 500), Duration.ofSeconds(20));
      }
    }
    if (parts.contains("lifetimes")) {
      Lifetimes.run(report, 7200);
    }
    if (parts.contains("indexes")) {
      IndexReport.run(report);
    }
    Path directory = Files.createDirectories(Path.of("target", "report"));
    Files.writeString(directory.resolve("report.md"), report.toString());
    Files.writeString(directory.resolve("throughput.svg"), Plot.svg(comparisons));
    Report.progress("the report is in " + directory.toAbsolutePath());
  }

  /** With the data shrunk by the divisor. */
  static List<Workload> workloads(Set<String> parts, int divisor) {
    List<Workload> workloads = new ArrayList<>();
    int rows = YCSB_ROWS / divisor;
    for (boolean zipfian : List.of(true, false)) {
      boolean all = parts.contains(zipfian ? "ycsb" : "uniform");
      if (all || (zipfian && parts.contains("rh"))) {
        workloads.add(new Ycsb("RH", 5, 5, rows, zipfian));
      }
      if (all) {
        workloads.add(new Ycsb("SH", 5, 45, rows, zipfian));
      }
      if (all || (zipfian && parts.contains("mix"))) {
        workloads.add(new Ycsb("MIX", 25, 25, rows, zipfian));
      }
    }
    if (parts.contains("writeheavy")) {
      workloads.add(new Ycsb("WH", 50, 0, rows, false));
    }
    if (parts.contains("bookshop")) {
      IntStream.of(1, 5, 20)
          .forEach(percent -> workloads.add(new Bookshop(percent, BOOKS / divisor)));
    } else if (parts.contains("bookshop5")) {
      workloads.add(new Bookshop(5, BOOKS / divisor));
    }
    if (parts.contains("dashboard")) {
      workloads.add(new Dashboard(10 * BOOKS / divisor));
    }
    if (parts.contains("tpcc")) {
      workloads.add(new Tpcc(WAREHOUSES, ITEMS / divisor));
    }
    return workloads;
  }
}
