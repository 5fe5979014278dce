package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.postgres.SessionContext;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What makes two executions of a select the same. It holds nothing but values. */
public final class RowsKey {
  private final String sql;
  private final SessionContext context;
  private final Reading reading;
  private final Object[] values;
  private final @Nullable Scope scope;
  private final int hash;

  /** What Hibernate keeps outside the SQL and its values. */
  public record Scope(
      @Nullable String tenant, @Nullable Integer firstRow, @Nullable Integer maxRows) {
    public static @Nullable Scope of(@Nullable String tenant) {
      return tenant == null ? null : new Scope(tenant, null, null);
    }
  }

  public RowsKey(
      String sql, SessionContext context, Reading reading, Object[] values, @Nullable Scope scope) {
    this.sql = sql;
    this.context = context;
    this.reading = reading;
    this.values = values;
    this.scope = scope;
    int mixed =
        31 * (31 * sql.hashCode() + context.hashCode())
            + reading.hashCode()
            + Objects.hashCode(scope);
    for (Object value : values) {
      // Arrays.hashCode would make (1, 0) and (0, 31) collide, and this key is not Comparable.
      mixed = Integer.rotateLeft((mixed ^ value.hashCode()) * 0x9E3779B1, 15);
    }
    this.hash = mixed;
  }

  public String sql() {
    return sql;
  }

  public Reading reading() {
    return reading;
  }

  public @Nullable Scope scope() {
    return scope;
  }

  public Object[] values() {
    return values;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RowsKey key
        && Arrays.equals(values, key.values)
        && sql.equals(key.sql)
        && reading.equals(key.reading)
        && context.equals(key.context)
        && Objects.equals(scope, key.scope);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
