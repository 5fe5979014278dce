package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Fetches primary keys by their place in an index, as PostgreSQL orders them. */
public final class IndexKeys {
  /** A group of ties is cut off at this size. */
  public static final int MAX_TIES = 100;

  /** The most keys in one bloom signature. */
  public static final int MAX_KEYS = 1000;

  private static final int MAX_CHANGES = 5000;

  /** Takes the {@link #values} of a range. */
  public static final String IN_RANGE =
      "select * from transparent_cache.list_range_keys(?::bigint::oid, ?, ?::text[], ?::text, ?,"
          + " ?::text, ?, ?, ?)";

  private IndexKeys() {}

  /** Keys at a place or in a range, and next to it on either side. A key is its columns' text. */
  public record Keys(List<List<String>> within, List<List<String>> left, List<List<String>> right) {
    Keys() {
      this(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    }

    public boolean isEmpty() {
      return within.isEmpty() && left.isEmpty() && right.isEmpty();
    }

    public int count() {
      return within.size() + left.size() + right.size();
    }

    private void add(char kind, ResultSet report) throws SQLException {
      (kind == '=' ? within : kind == '<' ? left : right).add(Link.strings(report, 8));
    }
  }

  /** One end of a range, in the text form of the column's type. */
  public record Bound(String value, boolean included) {}

  /**
   * Equal to the prefix on the first columns of an index, and between the bounds on the next.
   *
   * @param pageRows if not 0, only the first so many rows and their ties; negative from the top
   */
  public record Range(
      List<String> prefix, @Nullable Bound low, @Nullable Bound high, int pageRows) {}

  public record RangeKeys(Snapshot snapshot, Keys keys) {}

  /** A change, with the neighbours of its new place if it has one. */
  public record Placed(Change change, Keys neighbours) {}

  /** Empty if there are too many keys, or they cannot be read now. */
  public static Optional<RangeKeys> inRange(Link link, Relation.Index index, Range range)
      throws SQLException {
    return link.query(IN_RANGE, IndexKeys::read, values(index, range).toArray());
  }

  public static List<@Nullable Object> values(Relation.Index index, Range range) {
    Bound low = range.low();
    Bound high = range.high();
    return Arrays.asList(
        index.oid(),
        range.prefix().size() + 1,
        range.prefix().toArray(String[]::new),
        low == null ? null : low.value(),
        low != null && low.included(),
        high == null ? null : high.value(),
        high != null && high.included(),
        range.pageRows(),
        MAX_KEYS);
  }

  /** Reads the result of {@link #IN_RANGE}. */
  public static Optional<RangeKeys> read(ResultSet report) throws SQLException {
    report.next();
    RangeKeys found = new RangeKeys(Snapshot.parse(Link.strings(report, 8).get(0)), new Keys());
    while (report.next()) {
      char kind = report.getString(1).charAt(0);
      if (kind == '*') {
        return Optional.empty();
      }
      found.keys().add(kind, report);
    }
    return Optional.of(found);
  }

  /** All changes to the table since the cursor, or empty if their neighbours cannot be had. */
  public static Optional<List<Placed>> neighbours(
      Link link, Cursor since, Relation table, Relation.Index index, int depth)
      throws SQLException {
    return link.query(
        "select * from transparent_cache.list_neighbour_keys(?::text::pg_snapshot, ?::bigint::oid,"
            + " ?, ?, ?)",
        report -> {
          List<Placed> changes = new ArrayList<>();
          while (report.next()) {
            char kind = report.getString(1).charAt(0);
            if (kind == 'H') {
              if (!LogHeader.read(report).continues(since)) {
                return Optional.empty();
              }
            } else if (kind == '=' || kind == '<' || kind == '>') {
              changes.get(changes.size() - 1).neighbours().add(kind, report);
            } else {
              Change change = Change.read(kind, report);
              if (!change.describesRowOf(table)) {
                return Optional.empty();
              }
              changes.add(new Placed(change, new Keys()));
            }
          }
          return Optional.of(changes);
        },
        since.snapshot().toString(),
        index.oid(),
        depth,
        MAX_CHANGES,
        MAX_TIES);
  }
}
