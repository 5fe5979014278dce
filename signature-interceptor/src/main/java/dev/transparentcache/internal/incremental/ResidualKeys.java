package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Field;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The SQL by which a residual query finds the values of its anchors. It adds the log's rows since a
 * cursor to the changes that it is given, under the snapshot that it reads the tables with, so it
 * cannot show half of a transaction that nobody has drained yet.
 *
 * <p>Its parameters are the cursor's snapshot, and then for each anchor an array of values, and one
 * of start values for each route. It adds to the header: the transaction id and the fields of the
 * log's own header, whether a late change is unknown, and each anchor's values.
 */
public final class ResidualKeys {
  /** An anchor with more values is not worth a residual query, and its list is cut off. */
  public static final int MAX_KEYS = 2000;

  private static final int MAX_LATE_ROWS = 5000;
  private static final String LOG = "transparent_cache_log";
  private static final String LATE = "transparent_cache_late";
  private static final String KEYS = "transparent_cache_keys_";

  private final Recipe recipe;
  private final List<Field> starts;

  ResidualKeys(Recipe recipe) {
    this.recipe = recipe;
    this.starts =
        recipe.anchors().stream()
            .flatMap(anchor -> anchor.routes().stream())
            .map(Anchor.Route::start)
            .distinct()
            .toList();
  }

  String definitions() {
    StringBuilder sql =
        new StringBuilder(
            "with "
                + LOG
                + " as materialized (select * from"
                + " transparent_cache.drain_log(?::text::pg_snapshot, "
                + MAX_LATE_ROWS
                + ")), "
                + LATE
                + "(start, value) as materialized ("
                + late()
                + ")");
    for (int i = 0; i < recipe.anchors().size(); i++) {
      Anchor anchor = recipe.anchors().get(i);
      sql.append(
          ", "
              + KEYS
              + i
              + "(keys) as materialized (select array(select pg_catalog.unnest(?::text[]::"
              + SqlText.type(anchor.field())
              + "[])");
      anchor.routes().forEach(route -> sql.append(" union ").append(route(route)));
      sql.append(" limit " + (MAX_KEYS + 1) + "))");
    }
    return sql + " ";
  }

  List<String> conditions(boolean withNulls) {
    return IntStream.range(0, recipe.anchors().size())
        .mapToObj(
            i -> {
              Field field = recipe.anchors().get(i).field();
              return "("
                  + SqlText.comparable(field)
                  + " = any ((select keys from "
                  + KEYS
                  + i
                  + ")::"
                  + SqlText.type(field)
                  + "[])"
                  + (withNulls && !field.column().notNull()
                      ? " or " + SqlText.column(field) + " is null)"
                      : ")");
            })
        .toList();
  }

  String header() {
    return ", xid, new_image, exists (select from "
        + LATE
        + " where value = pg_catalog.chr(1))"
        + IntStream.range(0, recipe.anchors().size())
            .mapToObj(i -> ", (select keys::text[] from " + KEYS + i + ")")
            .collect(Collectors.joining())
        + " from "
        + LOG
        + " where kind = 'H'";
  }

  /** A value of chr(1) is unknown, as in the log. */
  private String late() {
    return "select s.start, case when l.shape = s.shape and s.number = any (l.columns) then"
        + " i.image[pg_catalog.array_position(l.columns, s.number)] else pg_catalog.chr(1)"
        + " end from "
        + LOG
        + " l join (values "
        + IntStream.range(0, starts.size())
            .mapToObj(this::describeStart)
            .collect(Collectors.joining(", "))
        + ") s(start, rel, shape, number, reads) on l.rel = s.rel, lateral (values (l.old_image),"
        + " (l.new_image)) i(image) where l.kind = '*' or l.shape <> s.shape or i.image is not null"
        + " and (l.changed is null or l.changed operator(pg_catalog.&&) s.reads)";
  }

  private String describeStart(int index) {
    Field start = starts.get(index);
    Relation table = recipe.outline().tables().get(start.source()).relation();
    return "("
        + index
        + ", "
        + table.oid()
        + "::oid, '"
        + table.rowLayout()
        + "'::int8, "
        + start.column().number()
        + "::int2, '"
        + recipe.reads(start.source())
        + "'::int2[])";
  }

  private String route(Anchor.Route route) {
    String values =
        "select pg_catalog.unnest((?::text[] || array(select value from "
            + LATE
            + " where start = "
            + starts.indexOf(route.start())
            + " and value is distinct from pg_catalog.chr(1)))::"
            + SqlText.type(route.start())
            + "[])";
    for (Anchor.Hop hop : route.hops()) {
      String type = SqlText.type(hop.out());
      values =
          "select "
              + SqlText.column(hop.out())
              + "::"
              + type
              + (type.equals("text") ? " collate \"default\"" : "")
              + " from "
              + recipe.outline().tables().get(hop.in().source()).name()
              + " "
              + SqlText.alias(hop.in().source())
              + " where "
              + SqlText.comparable(hop.in())
              + " = any (array("
              + values
              + "))";
    }
    return values;
  }
}
