package dev.transparentcache.internal.sql;

import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** A concurrent memo that forgets arbitrary entries when it is full. */
public final class BoundedMap<K, V> {
  private final Map<K, V> map = new ConcurrentHashMap<>();
  private final long capacity;
  private final ToIntFunction<K> weigher;
  private long weight;
  private Iterator<K> hand = Collections.emptyIterator();

  public BoundedMap(long capacity) {
    this(capacity, key -> 1);
  }

  public BoundedMap(long capacity, ToIntFunction<K> weigher) {
    this.capacity = capacity;
    this.weigher = weigher;
  }

  public @Nullable V get(K key) {
    return map.get(key);
  }

  /** The creator runs outside any lock, perhaps in several threads; all get the same value. */
  public V get(K key, Function<K, V> creator) {
    V known = map.get(key);
    return known != null ? known : add(key, creator.apply(key));
  }

  public Collection<V> values() {
    return Collections.unmodifiableCollection(map.values());
  }

  private synchronized V add(K key, V value) {
    V known = map.get(key);
    if (known != null) {
      return known;
    }
    weight += weigher.applyAsInt(key);
    // The hand goes round, so that every entry takes its turn.
    while (weight > capacity && !map.isEmpty()) {
      if (!hand.hasNext()) {
        hand = map.keySet().iterator();
      }
      K victim = hand.next();
      if (map.remove(victim) != null) {
        weight -= weigher.applyAsInt(victim);
      }
    }
    map.put(key, value);
    return value;
  }
}
