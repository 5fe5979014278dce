package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.SessionProbe;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A recipe's basis query, whole or as a residual query. Its result has the basis' columns, the
 * row's number, and then the columns of a header, which is a row of its own and comes first.
 *
 * <p>The header is a {@link SessionProbe}, which so has the statement's own snapshot, and a stamp
 * that changes when a name comes to mean other rows. The stamp is NULL if the columns are not those
 * that were planned for. {@link ResidualKeys} adds to it.
 *
 * @param parameters the select's parameters that it repeats, in order. Those of {@link
 *     ResidualKeys} come before them, and each table's name after.
 */
public record BasisSql(String beforeLimit, String afterLimit, List<Integer> parameters) {
  public static BasisSql whole(Recipe recipe) {
    return of(recipe, "", List.of(), "");
  }

  /** With {@code withNulls}, the rows whose anchor is NULL are read too. */
  public static BasisSql residual(Recipe recipe, boolean withNulls) {
    ResidualKeys keys = new ResidualKeys(recipe);
    return of(recipe, keys.definitions(), keys.conditions(withNulls), keys.header());
  }

  /** With one more condition, whose parameters follow the select's own. It has no groups. */
  public static BasisSql confined(Recipe recipe, String condition) {
    return of(recipe, "", List.of(condition), "");
  }

  /**
   * A negative limit is none. It is in the text because a plan that is kept could not use it
   * otherwise.
   */
  public String text(int limit) {
    return beforeLimit + (limit < 0 ? "" : " limit " + limit) + afterLimit;
  }

  private static BasisSql of(
      Recipe recipe, String definitions, List<String> confinement, String moreHeader) {
    Outline outline = recipe.outline();
    List<Item> selected = recipe.selected();
    boolean tallied = recipe.tallies() != null;
    SqlText sql = new SqlText();
    sql.add(definitions + "select * from (select *, pg_catalog.row_number() over () from (");
    sql.addAll(
        outline.distinct() && !tallied ? "select distinct" : "select", selected, ",", sql::add);
    addFrom(sql, outline);
    sql.addConditions(" where", outline.filters());
    sql.addAll(outline.filters().isEmpty() ? " where " : " and ", confinement, " and ", sql::add);
    List<Item> groups =
        recipe.tallies() != null
            ? recipe.tallies().grain().stream().map(Item::of).toList()
            : outline.groups();
    sql.addAll(
        " group by ",
        groups,
        ", ",
        group -> {
          int position = group.indexIn(selected);
          if (position >= 0) {
            sql.add(Integer.toString(position + 1));
          } else {
            sql.add(group);
          }
        });
    if (!tallied) {
      sql.addConditions(" having", outline.having());
      sql.addAll(
          " order by ",
          outline.order(),
          ", ",
          sort ->
              sql.add(
                  (sort.key().indexIn(selected) + 1)
                      + (sort.descending() ? " desc" : "")
                      + (sort.nullsFirst() ? " nulls first" : " nulls last")));
    }
    return new BasisSql(
        sql.take(),
        ") b) r full join ("
            + SessionProbe.SQL
            + ", "
            + stamp(outline)
            + moreHeader
            + ") h on false order by "
            + (selected.size() + 1)
            + " nulls first",
        sql.parameters());
  }

  private static void addFrom(SqlText sql, Outline outline) {
    for (int i = 0; i < outline.tables().size(); i++) {
      Outline.Table table = outline.tables().get(i);
      sql.add(
          (i == 0
                  ? " from "
                  : table.optional()
                      ? " left join "
                      : table.on().isEmpty() ? " cross join " : " join ")
              + table.name()
              + " "
              + SqlText.alias(i));
      sql.addConditions(" on", table.on());
    }
  }

  private static String stamp(Outline outline) {
    return outline.tables().stream()
        .map(
            table ->
                "(select pg_catalog.concat(pg_catalog.pg_relation_filenode(rel), ' ', (select"
                    + " pg_catalog.sum(inhrelid::int8) from pg_catalog.pg_inherits where inhparent"
                    + " = "
                    + table.relation().oid()
                    + "::oid), ' ') from pg_catalog.to_regclass(?) rel where "
                    + Relation.columnTypesOf("rel")
                    + " = "
                    + table.relation().summary().columnTypes()
                    + ")")
        .collect(Collectors.joining(" || "));
  }
}
