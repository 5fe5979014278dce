package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.benchmarks.workloads.Ycsb;
import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.index.SignatureIndex;
import dev.transparentcache.internal.index.Subscriber;
import dev.transparentcache.internal.maintenance.Eviction;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.signature.Predicates;
import dev.transparentcache.internal.signature.TableWatch;
import dev.transparentcache.internal.signature.Template;
import dev.transparentcache.internal.signature.Term;
import java.lang.management.ManagementFactory;
import java.sql.SQLException;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import org.hibernate.SessionFactory;

/** What the cache costs beside its queries: memory for signatures, and time for a large schema. */
final class Footprint {
  private static final int SHAPES_EACH_TABLE = 4;

  private Footprint() {}

  private static final class Bare extends Subscriber {
    Bare(Object[] values) {
      super(new Arguments(values, List.of()), Snapshot.parse("1:1:"));
    }
  }

  /**
   * Counts the subscriber, its bound values, its snapshot, its placement and its share of the tree.
   */
  static void memory(Report report, int entries) {
    Attribute id =
        new Attribute(
            1, "id", true, false, 0, "int8", true, false, ColumnType.of(ColumnType.Kind.INTEGER));
    Template template =
        new Template(
            new Relation(
                1,
                0,
                new Relation.Summary("t", "t", 0, null, null, false, 0),
                List.of(id),
                List.of()),
            new BitSet(),
            List.of());
    Term term = Term.of(new Field(0, id));
    report.table("Index and signature memory", "Entry|Bytes");
    for (List<Operator> operators :
        List.of(List.of(Operator.EQ), List.of(Operator.GE, Operator.LE))) {
      Predicate predicate =
          Predicates.and(
              IntStream.range(0, operators.size())
                  .<Predicate>mapToObj(
                      i -> new Predicate.Compare(term, operators.get(i), new Operand.Parameter(i)))
                  .toList());
      List<Signature> signatures =
          List.of(new Signature(new TableWatch(template, predicate, null, List.of()), List.of()));
      long before = usedHeap();
      SignatureIndex index = new SignatureIndex(1, Eviction::new);
      new SplittableRandom(1)
          .longs(entries, 0, Integer.MAX_VALUE)
          .forEach(
              key ->
                  index.add(
                      new Bare(LongStream.range(key, key + operators.size()).boxed().toArray()),
                      signatures));
      long bytes = usedHeap() - before;
      report.row("%s|%d", operators.size() == 1 ? "point" : "range", bytes / index.size());
    }
  }

  static void schemaSize(Server server, Report report, List<Integer> sizes, Duration watch)
      throws SQLException, InterruptedException {
    report.table(
        "The size of the schema",
        "Tables|Query shapes|Commit and drain of one row, p50 / p95 / p99 (µs)|Idle, share of a"
            + " core|A hit every 50 ms|The same, with 2,000 functions|The same, with a commit every"
            + " 50 ms");
    Workload workload = new Ycsb("reads", 0, 0, 1, true);
    String template = server.load(workload);
    for (int tables : sizes) {
      Report.progress("a schema of " + tables + " tables");
      try (Application application =
          new Application(server, template, workload, Contender.AUTO, false)) {
        SessionFactory factory = application.factory();
        for (int table = 0; table < tables; table++) {
          execute(
              factory,
              "create table t"
                  + table
                  + " (id int primary key, c0 int, c1 int, c2 int, c3 int, a text, b text, d date);"
                  + " insert into t"
                  + table
                  + " values (1, 0, 0, 0, 0)");
        }
        IntStream.range(0, tables * SHAPES_EACH_TABLE).forEach(shape -> read(factory, shape));
        Histogram nanos = Load.histogram();
        for (long end = System.nanoTime() + watch.toNanos() / 2; System.nanoTime() - end < 0; ) {
          long start = System.nanoTime();
          execute(factory, "update t0 set c1 = c1 + 1");
          read(factory, 0);
          nanos.recordValue(System.nanoTime() - start);
        }
        double active = cpuShare(server, watch, () -> read(factory, 0));
        execute(
            factory,
            "do $$ begin for n in 1..2000 loop execute format('create function f%s() returns int"
                + " language sql volatile return 1', n); end loop; end $$; analyze pg_proc");
        TransparentCache.of(factory).awaitCommits(Duration.ofSeconds(10));
        double withFunctions = cpuShare(server, watch, () -> read(factory, 0));
        double withCommits =
            cpuShare(
                server,
                watch,
                () -> {
                  execute(factory, "update t1 set b = b");
                  read(factory, 0);
                });
        Thread.sleep(Math.min(1500, watch.toMillis()));
        report.row(
            "%d|%d|%s|%.2f%%|%.2f%%|%.2f%%|%.2f%%",
            tables,
            TransparentCache.of(factory).shapes().stream()
                .filter(shape -> !shape.watches().isEmpty())
                .count(),
            Comparison.percentiles(nanos),
            100 * cpuShare(server, watch, () -> {}),
            100 * active,
            100 * withFunctions,
            100 * withCommits);
      }
    }
    server.drop(template);
  }

  /** Of all of PostgreSQL. */
  private static double cpuShare(Server server, Duration watch, Runnable every50Millis)
      throws InterruptedException {
    long before = server.cpuTime().toNanos();
    long start = System.nanoTime();
    while (System.nanoTime() - start < watch.toNanos()) {
      every50Millis.run();
      Thread.sleep(50);
    }
    return (double) (server.cpuTime().toNanos() - before) / (System.nanoTime() - start);
  }

  private static void read(SessionFactory factory, int shape) {
    factory.inSession(
        session ->
            session
                .createNativeQuery(
                    "select a from t"
                        + shape / SHAPES_EACH_TABLE
                        + " where c"
                        + shape % SHAPES_EACH_TABLE
                        + " = 0",
                    Object.class)
                .setCacheable(true)
                .list());
  }

  private static void execute(SessionFactory factory, String sql) {
    factory.inTransaction(session -> session.createNativeMutationQuery(sql).executeUpdate());
  }

  static long usedHeap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
