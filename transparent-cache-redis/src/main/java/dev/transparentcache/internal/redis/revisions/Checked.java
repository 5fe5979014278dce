package dev.transparentcache.internal.redis.revisions;

import dev.transparentcache.internal.postgres.Snapshot;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Text with a checksum, so that damage to a revision or a cursor shows. */
public final class Checked {
  private Checked() {}

  public static String of(Object value) {
    CRC32 sum = new CRC32();
    sum.update(value.toString().getBytes(StandardCharsets.UTF_8));
    return value + "#" + Long.toString(sum.getValue(), Character.MAX_RADIX);
  }

  /** Null if it is missing or damaged. */
  public static @Nullable Snapshot snapshot(@Nullable String checked) {
    String text = text(checked);
    return text == null ? null : Snapshot.parse(text);
  }

  /** Null if it is missing or damaged. */
  static @Nullable String text(@Nullable String checked) {
    String text =
        checked == null ? "" : checked.substring(0, Math.max(0, checked.lastIndexOf('#')));
    return of(text).equals(checked) ? text : null;
  }
}
