package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The images of some changes, as minus the old and plus the new. That commutes, so the order of the
 * log does not matter, and a version of a row that came and went leaves nothing.
 */
final class Net<T> {
  private final Map<T, Integer> counts = new LinkedHashMap<>();

  /** The function returns null for an image that does not count. */
  Net(List<Change> changes, Function<Image, @Nullable T> view) {
    for (Change change : changes) {
      add(change.before(), view, -1);
      add(change.after(), view, 1);
    }
  }

  List<T> added() {
    return repeated(1);
  }

  List<T> removed() {
    return repeated(-1);
  }

  private void add(@Nullable Image image, Function<Image, @Nullable T> view, int sign) {
    T seen = image == null ? null : view.apply(image);
    if (seen != null) {
      counts.merge(seen, sign, Integer::sum);
    }
  }

  private List<T> repeated(int sign) {
    List<T> all = new ArrayList<>();
    counts.forEach(
        (seen, count) -> all.addAll(Collections.nCopies(Math.max(sign * count, 0), seen)));
    return all;
  }
}
