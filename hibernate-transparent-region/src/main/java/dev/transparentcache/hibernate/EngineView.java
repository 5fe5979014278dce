package dev.transparentcache.hibernate;

import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.computed.Follower;
import dev.transparentcache.internal.engine.Engine;
import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.internal.report.CacheEvent;
import dev.transparentcache.internal.report.CacheHealth;
import dev.transparentcache.internal.report.ShapeReport;
import dev.transparentcache.internal.report.Totals;
import jakarta.persistence.EntityManagerFactory;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.cfg.AvailableSettings;
import org.jspecify.annotations.Nullable;

/** The public view of an engine. */
final class EngineView implements TransparentCache {
  private final Engine engine;

  private EngineView(Engine engine) {
    this.engine = engine;
  }

  static TransparentCache of(EntityManagerFactory factory) {
    return new EngineView(engineOf(factory));
  }

  static Computations computationsOf(EntityManagerFactory factory) {
    return engineOf(factory).computations();
  }

  private static Engine engineOf(EntityManagerFactory factory) {
    return CacheProvider.engineOf(factory)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "This factory does not use Transparent Cache. Set "
                        + AvailableSettings.CACHE_REGION_FACTORY
                        + "="
                        + TransparentRegionFactory.class.getName()
                        + ", and do not turn the second-level cache off"));
  }

  @Override
  public List<TransparentCache.Shape> shapes() {
    return engine.shapes().explain().stream().map(EngineView::shape).toList();
  }

  @Override
  public List<TransparentCache.Upkeep> upkeep() {
    return engine.shapes().explain().stream()
        .map(
            shape ->
                new TransparentCache.Upkeep(
                    shape.sql(),
                    shape.upkeep().method().label(),
                    shape.totals().patches(),
                    shape.totals().repairs(),
                    shape.totals().evictionsByChanges(),
                    shape.upkeep().reasons()))
        .toList();
  }

  @Override
  public List<TransparentCache.Reuse> reuses() {
    return engine.shapes().explain().stream()
        .flatMap(
            shape ->
                shape.sources().stream()
                    .map(
                        source ->
                            new TransparentCache.Reuse(
                                shape.sql(), source.way().label(), source.sql(), source.count())))
        .toList();
  }

  @Override
  public <T extends @Nullable Object> T compute(Object key, Supplier<T> supplier) {
    return engine.computations().compute(nameOf(supplier), Objects.requireNonNull(key), supplier);
  }

  @Override
  public <T> ChangeStream<T> subscribe(
      Supplier<? extends List<? extends T>> query, Function<? super T, ?> identity) {
    return new FollowedQuery<>(
        new Follower<>(
            engine.computations(),
            nameOf(query) + " (stream)",
            query,
            Objects.requireNonNull(identity)));
  }

  @Override
  public List<TransparentCache.Computed> computed() {
    return engine.computations().report().stream()
        .map(
            source ->
                new TransparentCache.Computed(
                    source.name(),
                    source.hits(),
                    source.misses(),
                    source.bypasses(),
                    source.reason()))
        .toList();
  }

  /** The class that a lambda is written in. */
  private static String nameOf(Object code) {
    return code.getClass().getNestHost().getName();
  }

  @Override
  public TransparentCache.Health health() {
    CacheHealth health = engine.health();
    return new TransparentCache.Health(
        health.caching(), health.status(), health.lag(), counts(health.totals()));
  }

  @Override
  public Duration timeSaved() {
    return engine.shapes().timeSaved();
  }

  @Override
  public String report() {
    return engine.report().text(Integer.MAX_VALUE);
  }

  @Override
  public boolean awaitCommits(Duration timeout) {
    return engine.awaitCommits(timeout);
  }

  @Override
  public TransparentCache.Subscription listen(Consumer<TransparentCache.Event> listener) {
    Objects.requireNonNull(listener);
    Runnable removal = engine.shapes().listen(event -> listener.accept(event(event)));
    return removal::run;
  }

  @Override
  public String installSql(String role) {
    return engine.migration(role);
  }

  @Override
  public void uninstall() {
    try {
      engine.uninstall();
    } catch (SQLException e) {
      throw new IllegalStateException(
          "Transparent Cache could not be removed from the database: " + e.getMessage(), e);
    }
  }

  private static TransparentCache.Shape shape(ShapeReport shape) {
    return new TransparentCache.Shape(
        shape.sql(),
        counts(shape.totals()),
        shape.watches().stream()
            .map(
                watch ->
                    new TransparentCache.Watch(
                        watch.table(),
                        watch.columns(),
                        watch.predicate(),
                        watch.joins(),
                        watch.index()))
            .toList(),
        shape.reasons());
  }

  private static TransparentCache.Counts counts(Totals totals) {
    Map<TransparentCache.Cause, Long> evictions = new EnumMap<>(TransparentCache.Cause.class);
    totals
        .evictions()
        .forEach(
            (cause, count) -> evictions.put(TransparentCache.Cause.valueOf(cause.name()), count));
    return new TransparentCache.Counts(
        totals.hits(),
        totals.misses(),
        totals.bypasses(),
        totals.entries(),
        Collections.unmodifiableMap(evictions));
  }

  private static TransparentCache.Event event(CacheEvent event) {
    return new TransparentCache.Event(
        TransparentCache.Event.Kind.valueOf(event.kind().name()),
        event.sql(),
        event.parameters(),
        event.reason());
  }
}
