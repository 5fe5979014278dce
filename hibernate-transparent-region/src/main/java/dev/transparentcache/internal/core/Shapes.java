package dev.transparentcache.internal.core;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Event;
import dev.transparentcache.internal.feed.Log;
import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.sql.BoundedMap;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** All query shapes, their totals, and who listens to them. */
public final class Shapes {
  static final Object[] NO_VALUES = {};

  /** A statement counts once more for every so many characters. */
  static final int CHARACTERS_PER_STATEMENT = 4096;

  private static final int LABEL_OF_OVERSIZED = 200;

  private final BoundedMap<String, QueryShape> bySql;
  private final List<QueryShape> mapped = new CopyOnWriteArrayList<>();
  private final Counters totals = new Counters();
  private final List<Consumer<Event>> listeners = new CopyOnWriteArrayList<>();

  Shapes(int maxStatements) {
    bySql = new BoundedMap<>(maxStatements, sql -> 1 + sql.length() / CHARACTERS_PER_STATEMENT);
  }

  /** Oversized statements that begin alike share a shape, which is never planned. */
  public QueryShape of(String sql) {
    String kept =
        sql.length() > QueryParser.MAX_LENGTH ? sql.substring(0, LABEL_OF_OVERSIZED) + " ..." : sql;
    QueryShape known = bySql.get(kept);
    return known != null ? known : bySql.get(kept, text -> new QueryShape(text, text, this));
  }

  /** A shape for something in Hibernate's mapping, whose SQL only says what to watch. */
  public QueryShape mapped(String label, String sql) {
    QueryShape shape = new QueryShape(label, sql, this);
    mapped.add(shape);
    return shape;
  }

  public List<TransparentCache.Shape> explain() {
    return Stream.concat(bySql.values().stream(), mapped.stream())
        .map(QueryShape::explain)
        .sorted(
            Comparator.comparingLong(
                shape ->
                    -shape.counts().hits() - shape.counts().misses() - shape.counts().bypasses()))
        .toList();
  }

  public TransparentCache.Subscription listen(Consumer<Event> listener) {
    listeners.add(Objects.requireNonNull(listener));
    return () -> listeners.remove(listener);
  }

  Counters totals() {
    return totals;
  }

  boolean hasListeners() {
    return !listeners.isEmpty();
  }

  void tell(Event.Kind kind, String sql, Object[] values, String reason) {
    if (!hasListeners()) {
      return;
    }
    Event event =
        new Event(kind, sql, Arrays.stream(values).map(Explanations::value).toList(), reason);
    for (Consumer<Event> listener : listeners) {
      try {
        listener.accept(event);
      } catch (RuntimeException e) {
        Log.fault("calling a listener", e);
      }
    }
  }
}
