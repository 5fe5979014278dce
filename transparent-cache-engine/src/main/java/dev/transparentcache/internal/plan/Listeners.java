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
    for (Consumer<CacheEvent> listener : listeners) {
      try {
        listener.accept(event);
      } catch (RuntimeException e) {
        Logging.fault("calling a listener", e);
      }
    }
  }

  void onFirstChange(Consumer<ShapeActivity> listener) {
    firstChanges.add(listener);
  }

  void tellFirstChange(ShapeActivity shape) {
    try {
      firstChanges.forEach(listener -> listener.accept(shape));
    } catch (RuntimeException e) {
      Logging.fault("calling a listener", e);
    }
  }
}
