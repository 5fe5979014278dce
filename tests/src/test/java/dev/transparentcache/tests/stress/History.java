package dev.transparentcache.tests.stress;

import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** What all processes did and when, on the machine's monotonic clock. Nodes report it as lines. */
final class History {
  static final List<Kind> KINDS = List.of(Kind.values());

  static final String SHARED_HIT = "S 0";

  final AtomicInteger sharedHits = new AtomicInteger();
  final ConcurrentLinkedQueue<Write> writes = new ConcurrentLinkedQueue<>();
  final ConcurrentLinkedQueue<Lookup> lookups = new ConcurrentLinkedQueue<>();
  final ConcurrentLinkedQueue<Failure> failures = new ConcurrentLinkedQueue<>();
  private final Map<List<?>, Long> lastHits = new ConcurrentHashMap<>();

  enum Kind {
    FIND,
    BY_ID,
    BY_SHELF,
    JOIN,
    /** The first few items of a shelf. */
    PAGE,
    /** The sum of the versions of a few items, under the first one's key. */
    SUM,
    /** As JOIN, through aggregates. */
    JOINED_GROUPS
  }

  /** A commit that failed may have happened all the same; it never {@code returned}. */
  record Write(int node, int key, int version, long began, long returned) {
    static final long IN_DOUBT = Long.MAX_VALUE;

    String line() {
      return "W " + join(LongStream.of(node, key, version, began, returned));
    }
  }

  /** The result is the versions of the rows that it holds, by key. */
  record Lookup(
      int node,
      Kind kind,
      int argument,
      boolean hit,
      long began,
      long ended,
      Map<Integer, Integer> versions) {
    String line() {
      return "L "
          + join(
              LongStream.concat(
                  LongStream.of(node, KINDS.indexOf(kind), argument, hit ? 1 : 0, began, ended),
                  versions.entrySet().stream()
                      .flatMapToLong(row -> LongStream.of(row.getKey(), row.getValue()))));
    }
  }

  /** A read or write that threw. */
  record Failure(int node, boolean lostConnection, long began, long ended, String message) {
    static Failure of(int node, long began, Exception failure) {
      boolean lost = false;
      StringBuilder message = new StringBuilder();
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        message.append(cause).append("; ");
        lost |=
            cause instanceof SQLException e
                && (String.valueOf(e.getSQLState()).matches("08...|57P0.")
                    || e instanceof SQLTransientConnectionException
                    || "Connection is closed".equals(e.getMessage()));
      }
      return new Failure(
          node, lost, began, System.nanoTime(), message.toString().replace('\n', ' '));
    }

    String line() {
      return "F " + join(LongStream.of(node, lostConnection ? 1 : 0, began, ended)) + " " + message;
    }
  }

  void add(String line) {
    String[] parts = line.split(" ", 3);
    long[] n = Arrays.stream(parts[1].split(",")).mapToLong(Long::parseLong).toArray();
    int node = (int) n[0];
    switch (parts[0]) {
      case "W" -> writes.add(new Write(node, (int) n[1], (int) n[2], n[3], n[4]));
      case "S" -> sharedHits.incrementAndGet();
      case "F" -> failures.add(new Failure(node, n[1] == 1, n[2], n[3], parts[2]));
      case "L" -> {
        Map<Integer, Integer> versions = new HashMap<>();
        for (int i = 6; i < n.length; i += 2) {
          versions.put((int) n[i], (int) n[i + 1]);
        }
        Lookup lookup =
            new Lookup(
                node,
                KINDS.get((int) n[1]),
                (int) n[2],
                n[3] == 1,
                n[4],
                n[5],
                Map.copyOf(versions));
        lookups.add(lookup);
        if (lookup.hit()) {
          lastHits.merge(List.of(node, lookup.kind()), lookup.began(), Math::max);
        }
      }
      default -> throw new IllegalArgumentException(line);
    }
  }

  boolean hasEveryKindOfHit(int node, long since) {
    return Arrays.stream(Kind.values())
        .allMatch(kind -> lastHits.getOrDefault(List.of(node, kind), Long.MIN_VALUE) > since);
  }

  String summary() {
    return "%d commits, %d lookups, hits %s, %d failures, the first being %s"
        .formatted(
            writes.size(),
            lookups.size(),
            lookups.stream()
                .filter(Lookup::hit)
                .collect(Collectors.groupingBy(Lookup::kind, Collectors.counting())),
            failures.size(),
            failures.peek());
  }

  private static String join(LongStream numbers) {
    return numbers.mapToObj(Long::toString).collect(Collectors.joining(","));
  }
}
