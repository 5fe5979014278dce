package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/** Fetches the rows that changed rows join with. */
public final class JointRows {
  /** Past this many rows beyond two a key, a join step is given up. */
  private static final int MAX_FAN_OUT = 2000;

  private JointRows() {}

  /**
   * Every version since the cursor of the table's rows with one of the keys, and maybe of others.
   * Empty if that cannot be had cheaply.
   */
  public static Optional<List<Image>> fetch(
      Link link,
      Cursor since,
      Relation table,
      List<Attribute> keyColumns,
      Collection<List<String>> keys,
      List<Attribute> wanted)
      throws SQLException {
    int[] numbers = wanted.stream().mapToInt(Attribute::number).toArray();
    return link.query(
        "select * from transparent_cache.list_joint_rows(?::text::pg_snapshot, ?::bigint::oid,"
            + " ?::text[]::name[], ?::bigint[]::oid[], ?::text[], ?::text[]::name[], ?, ?)",
        report -> {
          List<Image> images = new ArrayList<>();
          while (report.next()) {
            char kind = report.getString(1).charAt(0);
            if (kind == 'H') {
              if (!LogHeader.read(report).continues(since)) {
                return Optional.empty();
              }
            } else if (kind == 'C') {
              images.add(new Image(numbers, Objects.requireNonNull(Link.array(report, 8))));
            } else {
              Change change = Change.read(kind, report);
              if (!change.describesRowOf(table)) {
                return Optional.empty();
              }
              images.addAll(change.images());
            }
          }
          return Optional.of(images);
        },
        since.snapshot().toString(),
        table.oid(),
        names(keyColumns),
        keyColumns.stream().mapToLong(Attribute::typeOid).toArray(),
        IntStream.range(0, keyColumns.size())
            .boxed()
            .flatMap(column -> keys.stream().map(key -> key.get(column)))
            .toArray(String[]::new),
        names(wanted),
        table.hasIndexOn(keyColumns),
        MAX_FAN_OUT + 2 * keys.size());
  }

  private static String[] names(List<Attribute> columns) {
    return columns.stream().map(Attribute::name).toArray(String[]::new);
  }
}
