package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and maintains the change log. */
public final class ChangeLog {
  private ChangeLog() {}

  /** The committed changes since a cursor. */
  public record Batch(LogHeader header, List<Change> changes) {}

  /** With no cursor the batch is empty and just says where the log stands. */
  public static Batch drain(Link link, @Nullable Cursor since, int maxRows) throws SQLException {
    return link.query(
        "select * from transparent_cache.drain_log(?::text::pg_snapshot, ?)",
        report -> {
          report.next();
          LogHeader header = LogHeader.read(report);
          List<Change> changes = new ArrayList<>();
          while (report.next()) {
            Change change = Change.read(report.getString(1).charAt(0), report);
            if (change.xid() != header.ownXid()) {
              changes.add(change);
            }
          }
          return new Batch(header, changes);
        },
        since == null ? null : since.snapshot().toString(),
        maxRows);
  }

  /** The watched tables that the link's transaction has written, or empty if that is unknown. */
  public static Optional<Set<Long>> ownTables(Link link) throws SQLException {
    return link.query(
        "select transparent_cache.list_own_tables()",
        rows -> {
          rows.next();
          return Optional.ofNullable(Link.array(rows, 1))
              .map(oids -> Arrays.stream(oids).map(Long.class::cast).collect(Collectors.toSet()));
        });
  }

  public static void heartbeat(Link link) throws SQLException {
    link.write("select transparent_cache.send_heartbeat()");
  }

  public static void trim(Link link) throws SQLException {
    link.write("select transparent_cache.trim_log()");
  }
}
