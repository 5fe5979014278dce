package dev.transparentcache.internal.redis.revisions;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.redis.codec.Realm;
import java.math.BigInteger;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One layout of one table. Its revisions are in one hash, and so in one slot of a cluster. */
public record TableId(long oid, long rowLayout) {
  private static final Pattern TEXT = Pattern.compile("(\\d{1,10})/(-?\\d{1,19})");

  static TableId of(Relation table) {
    return new TableId(table.oid(), table.rowLayout());
  }

  /** Null if the text is none that {@link #toString} gives. */
  public static @Nullable TableId parse(String text) {
    Matcher parts = TEXT.matcher(text);
    return parts.matches()
        ? new TableId(Long.parseLong(parts.group(1)), new BigInteger(parts.group(2)).longValue())
        : null;
  }

  public String key(Realm realm) {
    return realm.key("revisions", List.of(oid, rowLayout));
  }

  @Override
  public String toString() {
    return oid + "/" + rowLayout;
  }
}
