package dev.transparentcache.internal.postgres;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The text of some columns of one version of a row. */
public final class Image {
  /** Stands for a value that was too long or not watched. It may be anything, also NULL. */
  public static final String UNKNOWN = "\u0001";

  private final int[] columns;
  private final @Nullable Object[] values;

  /** The columns are attribute numbers, and the values strings or null. */
  public Image(int[] columns, @Nullable Object[] values) {
    this.columns = columns;
    this.values = values;
  }

  /** About what it takes in memory. */
  public int bytes() {
    int bytes = 64 + 8 * values.length;
    for (Object value : values) {
      bytes += value instanceof String text ? 40 + 2 * text.length() : 0;
    }
    return bytes;
  }

  boolean hasValuesOf(Image other) {
    return Arrays.equals(values, other.values);
  }

  /** The value's text, null for NULL, or {@link #UNKNOWN}. */
  public @Nullable String text(int column) {
    for (int i = 0; i < columns.length; i++) {
      if (columns[i] == column) {
        return (String) values[i];
      }
    }
    return UNKNOWN;
  }
}
