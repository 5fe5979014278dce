package dev.transparentcache.internal.signature;

import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;

/**
 * Finds, for each source, what must be true of one of its rows for that row to matter.
 *
 * <p>Go from the old state of the database to the new one a source at a time. A step changes the
 * result only if a changed row, together with rows of the other sources in their old or new state,
 * satisfies the facts found here. So facts may use other sources, as long as they are checked
 * against both states of them.
 */
final class Witnesses {
  private final Map<Integer, Facts> found = new TreeMap<>();

  private Witnesses() {}

  static Map<Integer, Facts> of(Query query, Predicate withinPage) {
    Witnesses witnesses = new Witnesses();
    Facts outermost = Facts.of(withinPage);
    if (query.page() != null && query.rows() instanceof Rows.Block block) {
      // The page's bound is the one filter that holds beneath its own LIMIT.
      witnesses.visitBlock(block, outermost);
    } else {
      witnesses.visit(query.rows(), outermost);
    }
    return witnesses.found;
  }

  private void visit(Rows rows, Facts around) {
    if (rows instanceof Rows.Scan scan) {
      found.put(scan.source(), around.and(Facts.of(scan)));
    } else if (rows instanceof Rows.Block block) {
      visitBlock(block, block.barrier() ? around.without(Facts.sources(block)) : around);
    } else if (rows instanceof Rows.Join join) {
      visitJoin(join, around);
    } else if (rows instanceof Rows.SetOperation operation) {
      operation.branches().forEach(branch -> visit(branch.rows(), around.about(operation, branch)));
    } else if (rows instanceof Rows.Computed computed) {
      computed.subqueries().forEach(subquery -> visit(subquery, around));
    }
  }

  private void visitBlock(Rows.Block block, Facts around) {
    Facts inside = around.and(Facts.inside(block));
    visit(block.from(), inside);
    visitSubqueries(block.where(), inside);
    block.subqueries().forEach(subquery -> visit(subquery, block.aggregate() ? around : inside));
  }

  private void visitJoin(Rows.Join join, Facts around) {
    if (join.kind() == Rows.JoinKind.FULL) {
      visit(join.left(), onNullableSide(join.left(), around));
      visit(join.right(), onNullableSide(join.right(), around));
      visitSubqueries(join.on(), around.without(Facts.sources(join)));
      return;
    }
    Facts right =
        join.kind() == Rows.JoinKind.INNER
            ? around
            : onNullableSide(join.right(), around).and(Facts.of(join.on()));
    visit(join.left(), around);
    visit(join.right(), right);
    visitSubqueries(join.on(), right);
  }

  /**
   * A row that fails the filters above still matters here: it takes the place of a row of NULLs.
   */
  private static Facts onNullableSide(Rows side, Facts around) {
    BitSet sources = Facts.sources(side);
    return (sources.intersects(around.present()) ? around : around.without(sources))
        .and(Facts.of(side));
  }

  private void visitSubqueries(Rows.Filter filter, Facts around) {
    filter
        .subqueries()
        .forEach(subquery -> visit(subquery.rows(), around.and(Facts.of(subquery.link()))));
  }
}
