package dev.transparentcache.internal.orm;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.hibernate.query.spi.Limit;
import org.jspecify.annotations.Nullable;

/**
 * What makes two executions the same. Hibernate's own key lacks filter values, list lengths, some
 * limits and the result's shape.
 */
final class ResultKey {
  private final Layout layout;
  private final Object[] values;

  /** The tenant and the limit, if there is either. */
  private final @Nullable List<@Nullable Object> scope;

  private final int hash;

  /** The layout also stands for the SQL and the session context. */
  ResultKey(Layout layout, Object[] values, @Nullable String tenant, @Nullable Limit limit) {
    this.layout = layout;
    this.values = values;
    this.scope =
        tenant == null && limit == null
            ? null
            : Arrays.asList(
                tenant,
                limit == null ? null : limit.getFirstRow(),
                limit == null ? null : limit.getMaxRows());
    int mixed = layout.hashCode() + Objects.hashCode(scope);
    for (Object value : values) {
      // Arrays.hashCode would make (1, 0) and (0, 31) collide, and this key is not Comparable.
      mixed = Integer.rotateLeft((mixed ^ value.hashCode()) * 0x9E3779B1, 15);
    }
    this.hash = mixed;
  }

  Layout layout() {
    return layout;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ResultKey key
        && layout.equals(key.layout)
        && Arrays.equals(values, key.values)
        && Objects.equals(scope, key.scope);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
