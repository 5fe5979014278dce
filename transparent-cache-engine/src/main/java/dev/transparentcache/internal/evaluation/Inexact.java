package dev.transparentcache.internal.evaluation;

import dev.transparentcache.internal.match.Values;
import org.jspecify.annotations.Nullable;

/** Java cannot tell for certain what PostgreSQL would return. The reason holds no values. */
public final class Inexact extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Inexact(String reason) {
    super(reason, null, false, false);
  }

  public static Inexact unknownValue() {
    return new Inexact(
        "a value that it needs was not logged, or is one that Java cannot compute with");
  }

  public static Inexact needsJoin() {
    return new Inexact("a changed row had to be joined");
  }

  public static Inexact mismatch() {
    return new Inexact("the logged rows did not continue the stored ones");
  }

  /** Throws if the value is unknown. */
  public static Object known(Object value) {
    if (value == Values.Special.UNKNOWN) {
      throw unknownValue();
    }
    return value;
  }

  /** As {@link #known}, where NULL is null. */
  public static @Nullable Object knownCell(@Nullable Object cell) {
    return cell == null ? null : known(cell);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
