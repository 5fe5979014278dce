package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and maintains the change log. */
public final class ChangeLog {
  private static final String DRAIN = Scripts.statement("catalog/read_log");
  private static final String DRAIN_AND_CHECK =
      DRAIN + Scripts.statement("catalog/and_fingerprints");

  private ChangeLog() {}

  /**
   * The committed changes since a cursor.
   *
   * @param moment equal for two reads only if no transaction ended between them; null if unknown
   * @param header null if the moment is that of the cursor, so that there was nothing to read
   */
  public record Batch(@Nullable String moment, @Nullable LogHeader header, List<Change> changes) {}

  /**
   * One statement. With no cursor the batch is empty and just says where the log stands.
   *
   * @param moment that of the batch which the cursor is from
   * @param check if not null, it gets its fingerprints from the same statement
   */
  public static Batch drain(
      Link link,
      @Nullable Cursor since,
      @Nullable String moment,
      int maxRows,
      @Nullable CatalogCheck check)
      throws SQLException {
    List<@Nullable Object> values = new ArrayList<>();
    Collections.addAll(values, since == null ? null : since.snapshot().toString(), maxRows, moment);
    if (check != null) {
      Collections.addAll(
          values, check.relations(), check.routines(), check.unchangedAt(), check.unchangedAt());
    }
    return link.query(
        check == null ? DRAIN : DRAIN_AND_CHECK, report -> read(report, check), values.toArray());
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

  /**
   * The heartbeat, a probe and the check of the installation in one statement. Empty, with no
   * heartbeat sent, if the schema is not whole and of this format. For a link whose transactions
   * are read-write and READ COMMITTED by default.
   */
  public static Optional<SessionProbe> heartbeatIfWhole(Link link) throws SQLException {
    return link.query(
        SessionProbe.SQL
            + ", case when transparent_cache.get_format() = "
            + Installer.FORMAT
            + " and ("
            + Installer.completeSql()
            + ") then (select true from transparent_cache.send_heartbeat()) end as sent, "
            + Link.UNHURRIED,
        rows -> {
          SessionProbe probe = SessionProbe.read(rows);
          return rows.getBoolean("sent") ? Optional.of(probe) : Optional.empty();
        });
  }

  /** With {@code byDefault}, the link is as for {@link #heartbeatIfWhole}. */
  public static void trim(Link link, boolean byDefault) throws SQLException {
    String sql = "select transparent_cache.trim_log()";
    if (byDefault) {
      link.query(sql + ", " + Link.UNHURRIED, ResultSet::next);
    } else {
      link.write(sql);
    }
  }

  private static Batch read(ResultSet report, @Nullable CatalogCheck check) throws SQLException {
    String moment = null;
    LogHeader header = null;
    List<Change> changes = new ArrayList<>();
    while (report.next()) {
      char kind = report.getString(1).charAt(0);
      switch (kind) {
        case 'S' -> moment = (String) Objects.requireNonNull(Link.array(report, 8))[0];
        case 'H' -> header = LogHeader.read(report);
        case 'F', 'W' -> Objects.requireNonNull(check).read(kind, report);
        default -> {
          Change change = Change.read(kind, report);
          if (change.xid() != Objects.requireNonNull(header).ownXid()) {
            changes.add(change);
          }
        }
      }
    }
    return new Batch(moment, header, changes);
  }
}
