package dev.transparentcache.internal.sql;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent memo. When it is full, a hand goes round and forgets the entries that have not been
 * read since it last passed. Caffeine would do as well, but Spring Boot takes its presence for the
 * application's choice of cache.
 */
public final class BoundedMap<K, V> {
  private final Map<K, Slot<V>> map = new ConcurrentHashMap<>();
  private final long capacity;
  private final ToIntFunction<K> weigher;

  // Guarded by this.
  private long weight;
  private Iterator<Map.Entry<K, Slot<V>>> hand = Collections.emptyIterator();

  private static final class Slot<V> {
    private final V value;

    /** A hint: reads and writes of it race. */
    private boolean read;

    Slot(V value) {
      this.value = value;
    }
  }

  public BoundedMap(long capacity) {
    this(capacity, key -> 1);
  }

  public BoundedMap(long capacity, ToIntFunction<K> weigher) {
    this.capacity = capacity;
    this.weigher = weigher;
  }

  public @Nullable V get(K key) {
    Slot<V> slot = map.get(key);
    if (slot == null) {
      return null;
    } else if (!slot.read) {
      slot.read = true;
    }
    return slot.value;
  }

  /** The creator runs outside any lock, perhaps in several threads; all get the same value. */
  public V get(K key, Function<K, V> creator) {
    V known = get(key);
    return known != null ? known : add(key, creator.apply(key));
  }

  public List<V> values() {
    return map.values().stream().map(slot -> slot.value).toList();
  }

  private synchronized V add(K key, V value) {
    Slot<V> known = map.get(key);
    if (known != null) {
      return known.value;
    }
    weight += weigher.applyAsInt(key);
    // Readers could otherwise keep the hand going for ever.
    int reprieves = map.size();
    while (weight > capacity && !map.isEmpty()) {
      if (!hand.hasNext()) {
        hand = map.entrySet().iterator();
      }
      Map.Entry<K, Slot<V>> entry = hand.next();
      if (entry.getValue().read && reprieves-- > 0) {
        entry.getValue().read = false;
      } else if (map.remove(entry.getKey(), entry.getValue())) {
        weight -= weigher.applyAsInt(entry.getKey());
      }
    }
    map.put(key, new Slot<>(value));
    return value;
  }
}
