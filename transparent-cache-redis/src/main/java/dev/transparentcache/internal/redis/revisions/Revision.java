package dev.transparentcache.internal.redis.revisions;

import dev.transparentcache.internal.postgres.Snapshot;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * When a subspace last changed, as a position in the log: for each set of changed columns, the
 * transactions of the latest move that changed just those. A snapshot that sees them is later than
 * every earlier move, so those need no record.
 */
public final class Revision {
  private static final int MAX_MARKS = 4;

  /** By the changed columns. The empty set stands for all, as after an insert or a delete. */
  private final Map<BitSet, Span> marks = new LinkedHashMap<>();

  private record Span(long first, long last) {
    Span union(Span other) {
      return new Span(Math.min(first, other.first), Math.max(last, other.last));
    }
  }

  /**
   * Of a subspace that has not changed since its axis' floor, if there is no text. Null if damaged.
   */
  static @Nullable Revision parse(@Nullable String checked) {
    Revision revision = new Revision();
    String text = checked == null ? "" : Checked.text(checked);
    if (text == null) {
      return null;
    }
    String[] words = text.split(" ", -1);
    for (int i = 0; i + 2 < words.length; i += 3) {
      revision.marks.put(
          BitSet.valueOf(HexFormat.of().parseHex(words[i])),
          new Span(Long.parseLong(words[i + 1]), Long.parseLong(words[i + 2])));
    }
    return revision;
  }

  /** Adds a change of the same move. The columns are null for all. */
  void add(@Nullable BitSet changed, long xid) {
    marks.merge(changed == null ? new BitSet() : changed, new Span(xid, xid), Span::union);
  }

  /** Whether the snapshot sees every change to these columns. */
  boolean isSeenBy(Snapshot snapshot, BitSet reads) {
    return marks.entrySet().stream()
        .filter(mark -> mark.getKey().isEmpty() || mark.getKey().intersects(reads))
        .allMatch(mark -> snapshot.seesAll(mark.getValue().first(), mark.getValue().last()));
  }

  /** What to store for this move, in place of the text of the earlier ones. */
  public String after(@Nullable String stored) {
    Revision earlier = parse(stored);
    Map<BitSet, Span> all = new LinkedHashMap<>();
    if (earlier != null && !marks.containsKey(new BitSet())) {
      all.putAll(earlier.marks);
    }
    all.putAll(marks);
    if (earlier == null || all.size() > MAX_MARKS) {
      all = Map.of(new BitSet(), marks.values().stream().reduce(Span::union).orElseThrow());
    }
    return Checked.of(
        all.entrySet().stream()
            .map(
                mark ->
                    HexFormat.of().formatHex(mark.getKey().toByteArray())
                        + " "
                        + mark.getValue().first()
                        + " "
                        + mark.getValue().last())
            .collect(Collectors.joining(" ")));
  }
}
