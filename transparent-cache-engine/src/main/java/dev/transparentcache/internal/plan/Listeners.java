package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.report.CacheEvent;
import dev.transparentcache.internal.report.Logging;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Those who hear of each lookup and eviction. */
final class Listeners {
  private final List<Consumer<CacheEvent>> listeners = new CopyOnWriteArrayList<>();

  private final List<Consumer<ShapeActivity>> firstChanges = new CopyOnWriteArrayList<>();
  private final List<Consumer<ReuseCount>> firstReuses = new CopyOnWriteArrayList<>();

  /** Returns what removes the listener. */
  Runnable add(Consumer<CacheEvent> listener) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  boolean isEmpty() {
    return listeners.isEmpty();
  }

  void tell(CacheEvent.Kind kind, String sql, Object[] values, String reason) {
    if (isEmpty()) {
      return;
    }
    CacheEvent event =
        new CacheEvent(kind, sql, Arrays.stream(values).map(Explanations::value).toList(), reason);
    tellEach(listeners, event);
  }

  void onFirstChange(Consumer<ShapeActivity> listener) {
    firstChanges.add(listener);
  }

  void onFirstReuse(Consumer<ReuseCount> listener) {
    firstReuses.add(listener);
  }

  void tellFirstChange(ShapeActivity shape) {
    tellEach(firstChanges, shape);
  }

  void tellFirstReuse(ReuseCount count) {
    tellEach(firstReuses, count);
  }

  private static <T> void tellEach(List<Consumer<T>> all, T news) {
    for (Consumer<T> listener : all) {
      try {
        listener.accept(news);
      } catch (RuntimeException e) {
        Logging.fault("calling a listener", e);
      }
    }
  }
}
