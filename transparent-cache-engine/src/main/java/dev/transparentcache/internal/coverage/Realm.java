package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.index.Keys;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.store.EntryStore;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Rows are shared only within one.
 *
 * @param own the store of a region that keeps to itself
 */
record Realm(@Nullable String tenant, @Nullable EntryStore own) {
  static Realm of(EntryStore store, RowsKey key) {
    RowsKey.Scope scope = key.scope();
    return new Realm(scope == null ? null : scope.tenant(), store.keepsToItself() ? store : null);
  }

  long seed() {
    return Keys.hash(Objects.hashCode(tenant), (long) Objects.hashCode(own));
  }
}
