package dev.transparentcache.internal.signature;

import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;

/**
 * Finds, for each source, what must be true of one of its rows for that row to matter.
 *
 * <p>Go from the old state of the database to the new one a source at a time. A step changes the
 * result only if a changed row, together with rows of the other sources in their old or new state,
 * satisfies the conditions found here. So conditions may use other sources, as long as they are
 * checked against both states of them.
 */
final class RelevantRows {
  private final Map<Integer, RowConditions> found = new TreeMap<>();

  private RelevantRows() {}

  static Map<Integer, RowConditions> of(Query query, Predicate withinPage) {
    RelevantRows relevant = new RelevantRows();
    RowConditions outermost = RowConditions.of(withinPage);
    if (query.page() != null && query.rows() instanceof Rows.Block block) {
      // The page's bound is the one filter that holds beneath its own LIMIT.
      relevant.visitBlock(block, outermost);
    } else {
      relevant.visit(query.rows(), outermost);
    }
    return relevant.found;
  }

  private void visit(Rows rows, RowConditions around) {
    if (rows instanceof Rows.Scan scan) {
      found.put(scan.source(), around.and(RowConditions.of(scan)));
    } else if (rows instanceof Rows.Block block) {
      visitBlock(block, block.barrier() ? around.without(RowConditions.sources(block)) : around);
    } else if (rows instanceof Rows.Join join) {
      visitJoin(join, around);
    } else if (rows instanceof Rows.SetOperation operation) {
      operation.branches().forEach(branch -> visit(branch.rows(), around.about(operation, branch)));
    } else if (rows instanceof Rows.Computed computed) {
      computed.subqueries().forEach(subquery -> visit(subquery, around));
    }
  }

  private void visitBlock(Rows.Block block, RowConditions around) {
    RowConditions inside = around.and(RowConditions.inside(block));
    visit(block.from(), inside);
    visitSubqueries(block.where(), inside);
    block.subqueries().forEach(subquery -> visit(subquery, block.aggregate() ? around : inside));
  }

  private void visitJoin(Rows.Join join, RowConditions around) {
    if (join.kind() == Rows.JoinKind.FULL) {
      visit(join.left(), onNullableSide(join.left(), around));
      visit(join.right(), onNullableSide(join.right(), around));
      visitSubqueries(join.on(), around.without(RowConditions.sources(join)));
      return;
    }
    RowConditions right =
        join.kind() == Rows.JoinKind.INNER
            ? around
            : onNullableSide(join.right(), around).and(RowConditions.of(join.on()));
    visit(join.left(), around);
    visit(join.right(), right);
    visitSubqueries(join.on(), right);
  }

  /**
   * A row that fails the filters above still matters here: it takes the place of a row of NULLs.
   */
  private static RowConditions onNullableSide(Rows side, RowConditions around) {
    BitSet sources = RowConditions.sources(side);
    return (sources.intersects(around.present()) ? around : around.without(sources))
        .and(RowConditions.of(side));
  }

  private void visitSubqueries(Rows.Filter filter, RowConditions around) {
    filter
        .subqueries()
        .forEach(subquery -> visit(subquery.rows(), around.and(RowConditions.of(subquery.link()))));
  }
}
