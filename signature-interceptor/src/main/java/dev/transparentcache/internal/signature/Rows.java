package dev.transparentcache.internal.signature;

import java.util.List;
import java.util.Map;

/** Where a query's rows come from. Each occurrence of a table is a source with its own number. */
public sealed interface Rows {

  record Scan(int source) implements Rows {}

  /** A right join is a left join with its sides swapped. */
  record Join(JoinKind kind, Rows left, Rows right, Filter on) implements Rows {}

  /**
   * One SELECT.
   *
   * @param subqueries those outside FROM and WHERE
   * @param barrier a row that the query around it filters out can still change the others, as under
   *     LIMIT or a window function
   * @param aggregate it may yield a row where FROM and WHERE yield none
   */
  record Block(Rows from, Filter where, List<Rows> subqueries, boolean barrier, boolean aggregate)
      implements Rows {}

  /** UNION, INTERSECT or EXCEPT. Its columns are fields of a source that is no table. */
  record SetOperation(int source, List<Branch> branches) implements Rows {}

  /** VALUES, a function, or nothing: rows that come from no table. */
  record Computed(List<Rows> subqueries) implements Rows {}

  enum JoinKind {
    INNER,
    LEFT,
    FULL
  }

  /** The map says which of the branch's fields a field of the set operation stands for. */
  record Branch(Rows rows, Map<Field, Field> fields) {}

  /** A WHERE or ON clause: the predicate is widened wherever a subquery stands. */
  record Filter(Predicate predicate, List<Subquery> subqueries) {
    public static final Filter NONE = new Filter(Predicates.TRUE, List.of());
  }

  /**
   * A subquery in a filter.
   *
   * @param link holds for the subquery's rows that matter, as {@code x = y} for {@code x in (select
   *     y)}
   * @param required the filter is true only if there is such a row
   */
  record Subquery(Rows rows, Predicate link, boolean required) {}
}
