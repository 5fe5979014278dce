package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The state of the change log under the snapshot of one read.
 *
 * @param server what {@code get_server} returns; empty without a cursor
 * @param cursor null if the log is not being kept, until the next heartbeat
 * @param ownXid the reader's open transaction, or 0
 */
public record LogHeader(
    String server,
    @Nullable Cursor cursor,
    long ownXid,
    long blindBelow,
    @Nullable Snapshot trimmed) {

  static LogHeader read(ResultSet report) throws SQLException {
    return read(report, 2, 8);
  }

  /** Reads the header's xid and new_image from these columns. */
  public static LogHeader read(ResultSet row, int xid, int image) throws SQLException {
    Object[] fields = Objects.requireNonNull(Link.array(row, image));
    String ownText = row.getString(xid);
    long own = ownText == null ? 0 : Long.parseLong(ownText);
    if (fields.length == 1) {
      return new LogHeader("", null, own, 0, null);
    }
    Snapshot snapshot = Snapshot.parse((String) fields[0]);
    return new LogHeader(
        (String) fields[1],
        new Cursor((String) fields[2], own == 0 ? snapshot : snapshot.withRunning(own)),
        own,
        Long.parseLong((String) fields[3]),
        Snapshot.parse((String) fields[4]));
  }

  /** Whether the log holds every write that this read can see and the earlier cursor could not. */
  public boolean continues(Cursor earlier) {
    return cursor != null
        && trimmed != null
        && cursor.epoch().equals(earlier.epoch())
        && earlier.snapshot().covers(trimmed)
        && !cursor.snapshot().endedBelow(blindBelow, earlier.snapshot())
        && (ownXid == 0 || ownXid > blindBelow);
  }
}
