package dev.transparentcache.hibernate;

import jakarta.persistence.EntityManagerFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A view into the cache of one {@code EntityManagerFactory}. Safe for use by many threads. */
public interface TransparentCache {

  /**
   * The cache of a factory.
   *
   * @throws IllegalArgumentException if the factory does not use {@link TransparentRegionFactory}
   */
  static TransparentCache of(EntityManagerFactory factory) {
    return EngineView.of(factory);
  }

  /** The shapes of the queries and loads seen so far, the busiest first. */
  List<Shape> shapes();

  /** How the entries of each shape follow changes, in the order of {@link #shapes()}. */
  default List<Upkeep> upkeep() {
    return List.of();
  }

  /** Which shapes have profited from which others, in the order of {@link #shapes()}. */
  default List<Reuse> reuses() {
    return List.of();
  }

  /**
   * The supplier's value, which is kept until one of the selects that it ran would give other rows,
   * and for at most {@code computed.max_age}. Calls nest, and simultaneous callers share one run.
   *
   * <p>The key must hold all that the value depends on, other than the tenant, the database role
   * and what Hibernate reads on this thread. Callers share the value, so they must not change it. A
   * value that cannot be proved current is returned and not kept; {@link #computed()} says why.
   */
  default <T extends @Nullable Object> T compute(Object key, Supplier<T> supplier) {
    return supplier.get();
  }

  /**
   * Follows a query's result. The query opens its own session or transaction, and returns rows that
   * are compared by value, such as records.
   *
   * @param identity what stays the same when a row changes or moves
   */
  default <T> ChangeStream<T> subscribe(
      Supplier<? extends List<? extends T>> query, Function<? super T, ?> identity) {
    throw new UnsupportedOperationException();
  }

  /** What has happened to computed values, cached responses and change streams, by name. */
  default List<Computed> computed() {
    return List.of();
  }

  /** Whether the cache is working, how far behind it is, and its totals. */
  Health health();

  /** The database time that hits have saved, from what the misses of each shape took. */
  default Duration timeSaved() {
    return Duration.ZERO;
  }

  /**
   * The health, the watched tables, and each shape with its counts, time saved, reasons and
   * remedies, as text for people. It holds no bound values.
   */
  default String report() {
    return health().status();
  }

  /**
   * Waits until every commit that returned before this call, anywhere, has been applied. Needs a
   * free connection in the pool.
   *
   * @return false if that did not happen in time, or the cache is not working
   */
  boolean awaitCommits(Duration timeout);

  /**
   * Calls the listener for each lookup and eviction, on the thread where it happens. The listener
   * must be quick and must not use the database.
   */
  Subscription listen(Consumer<Event> listener);

  /**
   * The migration for {@code install=validate}, to be run by the owner of the tables. It watches
   * the mapped tables, and grants the role what it needs.
   */
  String installSql(String role);

  /**
   * Stops this cache for good, and removes the triggers and the schema from the database.
   *
   * @throws IllegalStateException if they could not be removed; the call can be repeated
   */
  void uninstall();

  /** Why an entry left the cache. */
  enum Cause {
    /** A changed row matched its signature. */
    ROW_CHANGED,
    /** One of its tables changed in a way that was not known row by row. */
    TABLE_CHANGED,
    /** A table, view, function or privilege that it relies on was altered. */
    SCHEMA_CHANGED,
    /** The node could not prove that it had missed no change. */
    FLUSHED,
    /** A bound on size or age. */
    CAPACITY,
    /** The eviction API, or a newer result for the same key. */
    EXPLICIT
  }

  /**
   * Counts since the start.
   *
   * @param misses lookups that ran the query and tried to cache it
   * @param bypasses selects that ran uncached, also those that nothing marks as cacheable
   * @param entries what is cached now
   */
  record Counts(long hits, long misses, long bypasses, long entries, Map<Cause, Long> evictions) {}

  /**
   * One SQL statement, with any bound values.
   *
   * @param watches how each occurrence of a table is watched; empty if the shape runs uncached
   * @param reasons why it was widened or last bypassed, and what would help
   */
  record Shape(String sql, Counts counts, List<Watch> watches, List<String> reasons) {}

  /**
   * How one shape's entries follow changes. Both patches and repairs count as hits.
   *
   * @param sql as in {@link Shape}
   * @param method "patch", "repair", "patch, else repair" or "eviction"
   * @param patches how often changes were worked into an entry with no SQL
   * @param repairs how often a residual query read just the changed part of one
   * @param evictions how often a change ended one instead
   * @param reasons why it is evicted, and why a patch or a repair was last not possible
   */
  record Upkeep(
      String sql,
      String method,
      long patches,
      long repairs,
      long evictions,
      List<String> reasons) {}

  /**
   * How often one shape has profited from another. Each names at most 16 of these.
   *
   * @param sql as in {@link Shape}
   * @param way "covered" for hits that were made of the source's rows, "completed" for misses that
   *     fetched only what those lacked, and "prefetched" for entries that were fetched along when
   *     the source missed
   * @param source the other's SQL
   */
  record Reuse(String sql, String way, String source, long count) {}

  /**
   * The computed values of one name.
   *
   * @param name of the Spring cache, the handler, or the class that calls {@link #compute}
   * @param misses runs whose value was kept
   * @param bypasses runs whose value was not
   * @param reason why a value was last not kept, or empty
   */
  record Computed(String name, long hits, long misses, long bypasses, String reason) {}

  /**
   * How one occurrence of a table is watched.
   *
   * @param columns an update that changes none of these evicts nothing
   * @param predicate what a changed row must satisfy to evict; {@code true} for any row
   * @param joins the joins followed from a changed row to evaluate the predicate
   * @param index where the signatures are kept: the Q-Tree, or the BF-Tree and its database index
   */
  record Watch(
      String table, List<String> columns, String predicate, List<String> joins, String index) {}

  /**
   * The state of the change feed.
   *
   * @param caching false while every query runs uncached
   * @param status what is active, or what is wrong
   * @param lag the age of the last drain; an idle node drains twice a minute, and again before a
   *     hit
   */
  record Health(boolean caching, String status, Duration lag, Counts counts) {}

  /**
   * A lookup or an eviction.
   *
   * @param sql as in {@link Shape}
   * @param parameters the bound values as text, which {@link #toString()} leaves out
   * @param reason why it was bypassed or evicted, or {@code patched}, {@code repaired}, {@code
   *     covered} or {@code shared} for such a hit; otherwise empty
   */
  record Event(Kind kind, String sql, List<String> parameters, String reason) {
    /** What happened. */
    public enum Kind {
      HIT,
      MISS,
      BYPASS,
      EVICTION
    }

    @Override
    public String toString() {
      return kind + " " + sql + (reason.isEmpty() ? "" : " (" + reason + ")");
    }
  }

  /** A registered listener. */
  interface Subscription extends AutoCloseable {
    /** Removes the listener. */
    @Override
    void close();
  }
}
