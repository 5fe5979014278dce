package dev.transparentcache.internal.springcache;

import dev.transparentcache.internal.computed.Attempt;
import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.computed.Kept;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * One of Spring's caches. Spring asks for a key, runs the method and puts its result, all on one
 * thread, so a miss begins a recording and the put ends it.
 */
public final class ComputedCache implements Cache {
  private final String name;
  private final Computations computations;

  /** With no key, it stands for all of the cache's. */
  private record Key(String cache, @Nullable Object own) {}

  public ComputedCache(String name, Computations computations) {
    this.name = name;
    this.computations = computations;
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public Object getNativeCache() {
    return this;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    Key full = new Key(name, key);
    Attempt attempt = computations.begin(name, full, full, new Key(name, null));
    Kept hit = attempt.hit();
    if (hit == null && !CachedCall.adopt(List.of(this, key), attempt)) {
      attempt.close();
      computations
          .source(name)
          .passed(
              "it was asked for outside a @Cacheable method; use get(key, loader) or sync = true");
    }
    return hit == null ? null : new SimpleValueWrapper(hit.value());
  }

  @Override
  @SuppressWarnings("unchecked") // with no type, the caller takes any
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    ValueWrapper found = get(key);
    Object value = found == null ? null : found.get();
    if (value != null && type != null && !type.isInstance(value)) {
      throw new IllegalStateException("The cached value is no " + type.getName());
    }
    return (T) value;
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    Key full = new Key(name, key);
    return computations.compute(
        name,
        full,
        () -> {
          try {
            return loader.call();
          } catch (Exception e) {
            throw new ValueRetrievalException(key, loader, e);
          }
        },
        full,
        new Key(name, null));
  }

  /** What is computed on another thread cannot be recorded. */
  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    computations.source(name).refused("it is computed asynchronously");
    return null;
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    computations.source(name).refused("it is computed asynchronously");
    return loader.get();
  }

  /**
   * A value that follows no miss, as that of {@code @CachePut}, has no known reads, and only
   * evicts.
   */
  @Override
  public void put(Object key, @Nullable Object value) {
    Key full = new Key(name, key);
    Attempt attempt = CachedCall.take(List.of(this, key));
    if (attempt == null) {
      evict(key);
    } else {
      attempt.keep(full, value);
    }
  }

  @Override
  public void evict(Object key) {
    computations.evict(new Key(name, key));
  }

  @Override
  public void clear() {
    computations.evict(new Key(name, null));
  }
}
