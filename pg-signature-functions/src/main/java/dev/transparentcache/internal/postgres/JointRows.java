package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the rows that changed rows join with, for one step and one drain at a time.
 *
 * <p>The step is first taken by {@code list_joint_rows}, which plans it anew and never fails. Once
 * that has shown that the role may take it, a prepared statement does, until it first fails.
 */
public final class JointRows {
  /** Past this many rows beyond two a key, a join step is given up. */
  private static final int MAX_FAN_OUT = 2000;

  private final Relation table;
  private final List<Attribute> keyColumns;
  private final List<Attribute> wanted;
  private final int[] numbers;
  private @Nullable String prepared;
  private boolean proven;

  public JointRows(Relation table, List<Attribute> keyColumns, List<Attribute> wanted) {
    this.table = table;
    this.keyColumns = keyColumns;
    this.wanted = wanted;
    this.numbers = wanted.stream().mapToInt(Attribute::number).toArray();
    this.prepared = PreparedStep.sql(table, keyColumns, wanted);
  }

  /**
   * Every version since the cursor of the table's rows with one of the keys, and maybe of others.
   * Empty if that cannot be had cheaply.
   */
  public Optional<List<Image>> fetch(Link link, Cursor since, Collection<List<String>> keys)
      throws SQLException {
    int maxRows = MAX_FAN_OUT + 2 * keys.size();
    List<String[]> byColumn =
        IntStream.range(0, keyColumns.size())
            .mapToObj(column -> keys.stream().map(key -> key.get(column)).toArray(String[]::new))
            .toList();
    if (proven && prepared != null) {
      List<Object> values = new ArrayList<>(List.of(since.snapshot().toString(), maxRows, maxRows));
      values.addAll(byColumn);
      Collections.addAll(values, maxRows + 1, table.summary().qualifiedName());
      try {
        return link.query(prepared, report -> read(report, since), values.toArray());
      } catch (SQLException e) {
        // If the connection is broken, the function says so too.
        prepared = null;
      }
    }
    Optional<List<Image>> found =
        link.query(
            "select * from transparent_cache.list_joint_rows(?::text::pg_snapshot, ?::bigint::oid,"
                + " ?::text[]::name[], ?::bigint[]::oid[], ?::text[], ?::text[]::name[], ?, ?)",
            report -> read(report, since),
            since.snapshot().toString(),
            table.oid(),
            names(keyColumns),
            keyColumns.stream().mapToLong(Attribute::typeOid).toArray(),
            byColumn.stream().flatMap(Arrays::stream).toArray(String[]::new),
            names(wanted),
            table.hasIndexOn(keyColumns),
            maxRows);
    proven = found.isPresent();
    return found;
  }

  private Optional<List<Image>> read(ResultSet report, Cursor since) throws SQLException {
    List<Image> images = new ArrayList<>();
    while (report.next()) {
      char kind = report.getString(1).charAt(0);
      if (kind == 'H') {
        if (!LogHeader.read(report).continues(since)) {
          return Optional.empty();
        }
      } else if (kind == 'C') {
        images.add(new Image(numbers, Objects.requireNonNull(Link.array(report, 8))));
      } else if (kind == 'P') {
        throw new SQLException("The table has partitions, or was rewritten or replaced", "55000");
      } else {
        Change change = Change.read(kind, report);
        if (!change.describesRowOf(table)) {
          return Optional.empty();
        }
        images.addAll(change.images());
      }
    }
    return Optional.of(images);
  }

  private static String[] names(List<Attribute> columns) {
    return columns.stream().map(Attribute::name).toArray(String[]::new);
  }
}
