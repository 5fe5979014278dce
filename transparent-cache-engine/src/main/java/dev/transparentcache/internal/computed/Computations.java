package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.read.Gate;
import dev.transparentcache.internal.report.ComputedReport;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.BoundedMap;
import dev.transparentcache.internal.store.Flights;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One cache's computed values. */
public final class Computations {
  private static final int MAX_SOURCES = 1000;
  private static final AtomicLong IDS = new AtomicLong();

  private final long id = IDS.incrementAndGet();
  private final Settings settings;
  private final Gate gate;
  private final Contexts contexts;
  private final KeptValues values;
  private final Evictions evictions = new Evictions();
  private final Flights flights = new Flights();
  private final BoundedMap<String, Producer> sources = new BoundedMap<>(MAX_SOURCES);
  private volatile Callers.@Nullable Source callers;

  public Computations(Settings settings, Gate gate, Contexts contexts) {
    this.contexts = contexts;
    this.settings = settings;
    this.gate = gate;
    this.values = new KeptValues(settings.computed().maxMemory());
  }

  /** Until then nothing is kept. */
  public void start(Callers.Source source) {
    callers = source;
  }

  public void stop() {
    callers = null;
    values.clear();
  }

  /** Tells its selects from those of another cache. */
  public long id() {
    return id;
  }

  public Settings settings() {
    return settings;
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // a key has values of one type, which may allow null
  public <T extends @Nullable Object> T compute(
      String name, Object key, Supplier<T> supplier, Object... groups) {
    try (Attempt attempt = begin(name, key, groups)) {
      Kept hit = attempt.hit();
      if (hit != null) {
        return (T) hit.value();
      }
      T value = supplier.get();
      attempt.keep(key, value);
      return value;
    }
  }

  /**
   * Looks the key up, and on a miss begins to record this thread's reads.
   *
   * @param groups an {@link #evict} of one of these ends the value
   */
  public Attempt begin(String name, Object key, Object... groups) {
    Attempt attempt = new Attempt(this, source(name), key);
    attempt.lookUp(Stream.of(groups).map(evictions::watch).toList());
    return attempt;
  }

  public void evict(Object group) {
    evictions.evict(group);
  }

  public Producer source(String name) {
    return sources.get(name, Producer::new);
  }

  /** Whether {@link Reads#hold} now tells of every commit that returned more than so long ago. */
  public boolean catchUp(long maxAgeNanos) {
    return gate.catchUp(maxAgeNanos);
  }

  /** Whether every caller is in this scope, as far as is known. */
  public boolean isForAnyone(Scope scope) {
    return scope.tenant() == null && contexts.askingBecause() == null;
  }

  /** By name. */
  public List<ComputedReport> report() {
    return sources.values().stream()
        .map(Producer::report)
        .sorted(Comparator.comparing(ComputedReport::name))
        .toList();
  }

  boolean isRunning() {
    return callers != null;
  }

  /** Throws {@link Uncacheable} if the cache is not running. */
  Callers.Source callers() {
    Callers.Source source = callers;
    if (source == null) {
      throw new Uncacheable("the cache is not working");
    }
    return source;
  }

  Recording record(@Nullable Object key, @Nullable Attempt attempt) {
    return new Recording(id, key, attempt, Ticks.now() + settings.computed().maxAge().toNanos());
  }

  Gate gate() {
    return gate;
  }

  KeptValues values() {
    return values;
  }

  Flights flights() {
    return flights;
  }
}
