package dev.transparentcache.internal.computed;

import java.util.Iterator;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/** The values by key, bounded in bytes. Those that were used longest ago go first. */
final class KeptValues {
  private final long maxBytes;

  // Guarded by this.
  private final LinkedHashMap<Object, Kept> values = new LinkedHashMap<>(16, 0.75f, true);
  private long bytes;

  KeptValues(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  synchronized @Nullable Kept get(Object key) {
    return values.get(key);
  }

  synchronized void put(Object key, Kept kept) {
    Kept replaced = values.put(key, kept);
    bytes += kept.bytes() - (replaced == null ? 0 : replaced.bytes());
    for (Iterator<Kept> oldest = values.values().iterator(); oldest.hasNext(); oldest.remove()) {
      Kept next = oldest.next();
      if (bytes <= maxBytes && next.reads().hold()) {
        break;
      }
      bytes -= next.bytes();
    }
  }

  synchronized void remove(Object key, Kept kept) {
    Kept present = values.get(key);
    if (present != null && present.reads().equals(kept.reads())) {
      values.remove(key);
      bytes -= kept.bytes();
    }
  }

  synchronized void clear() {
    values.clear();
    bytes = 0;
  }
}
