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

/** Reads the change log. */
public final class ChangeLog {
  private static final String READ =
      "select * from transparent_cache.drain_log(?::text::pg_snapshot, ?)";
  private static final String BOTH = READ + " union all select * from transparent_cache.";
  private static final String DRAIN = BOTH + "check_catalog(?, ?::bigint[]::oid[])";
  private static final String DRAIN_AND_CHECK =
      BOTH + "check_catalog(?, ?::bigint[]::oid[], ?::text[]::name[])";

  private static final String AND_KEPT = " union all " + Scripts.statement("catalog/digest_kept");

  private ChangeLog() {}

  /** The committed changes since a cursor. */
  public record Batch(LogHeader header, List<Change> changes) {}

  /**
   * One statement, which also makes the check. With no cursor the batch is empty and just says
   * where the log stands.
   */
  public static Batch drain(Link link, @Nullable Cursor since, int maxRows, CatalogCheck check)
      throws SQLException {
    List<@Nullable Object> values = new ArrayList<>();
    Collections.addAll(
        values,
        since == null ? null : since.snapshot().toString(),
        maxRows,
        check.unchangedAt(),
        check.relations());
    if (check.isFull()) {
      values.add(check.routines());
    }
    String sql = check.isFull() ? DRAIN_AND_CHECK : DRAIN;
    if (check.kept().length > 0) {
      sql += AND_KEPT;
      values.add(check.kept());
    }
    return link.query(sql, report -> read(report, check), values.toArray());
  }

  /** The changes since a cursor that is not this node's. */
  public static Batch readSince(Link link, Cursor since, int maxRows) throws SQLException {
    return link.query(READ, report -> read(report, null), since.snapshot().toString(), maxRows);
  }

  /**
   * The watched tables that the link's transaction has written, or empty if that is unknown.
   *
   * @param ranUserCode it may have changed a definition, which is then unknown too
   */
  public static Optional<Set<Long>> ownTables(Link link, boolean ranUserCode) throws SQLException {
    return link.query(
        ranUserCode
            ? Scripts.statement("catalog/list_own_tables_unless_altered")
            : "select transparent_cache.list_own_tables()",
        rows -> {
          rows.next();
          return Optional.ofNullable(Link.array(rows, 1))
              .map(oids -> Arrays.stream(oids).map(Long.class::cast).collect(Collectors.toSet()));
        });
  }

  private static Batch read(ResultSet report, @Nullable CatalogCheck check) throws SQLException {
    LogHeader header = null;
    List<Change> changes = new ArrayList<>();
    while (report.next()) {
      char kind = report.getString(1).charAt(0);
      switch (kind) {
        case 'H' -> header = LogHeader.read(report);
        case 'S', 'F', 'W', 'K' -> Objects.requireNonNull(check).read(kind, report);
        default -> {
          Change change = Change.read(kind, report);
          if (change.xid() != Objects.requireNonNull(header).ownXid()) {
            changes.add(change);
          }
        }
      }
    }
    return new Batch(Objects.requireNonNull(header), changes);
  }
}
