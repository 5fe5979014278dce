package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import org.jspecify.annotations.Nullable;

/**
 * A column of one occurrence of a table. In a {@link TableWatch}, the source is a joint tuple's
 * slot.
 */
public record Field(int source, Attribute column) {

  public ColumnType type() {
    return column.type();
  }

  @Override
  public int hashCode() {
    return 31 * source + column.number();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Field field && source == field.source && column.equals(field.column);
  }
}
