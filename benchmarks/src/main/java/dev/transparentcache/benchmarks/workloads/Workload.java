package dev.transparentcache.benchmarks.workloads;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.hibernate.Session;

/** A schema with its rows, and an endless mix of operations on them. */
public interface Workload {
  String name();

  List<Class<?>> entities();

  /** Runs after Hibernate has created the tables. */
  String loadSql();

  /** The entries that every cache may hold. */
  default int cacheEntries() {
    return 500_000;
  }

  /** The length of the trace on which hits and stale reads are checked. */
  int traceLength();

  /** Depends on nothing but the generator, so that a seed gives every contender the same trace. */
  Operation next(RandomGenerator random);

  /** A read runs in a session of its own, and a write in a transaction of its own. */
  record Operation(boolean writes, BiConsumer<Session, Queries> body) {
    static Operation read(BiConsumer<Session, Queries> body) {
      return new Operation(false, body);
    }

    static Operation write(Consumer<Session> body) {
      return new Operation(true, (session, queries) -> body.accept(session));
    }
  }

  /** Runs the cacheable queries, and counts them. */
  interface Queries {
    /** With {@code maxRows} 0, all rows. */
    <T> List<T> list(Session session, Class<T> type, String hql, int maxRows, Object... parameters);
  }
}
