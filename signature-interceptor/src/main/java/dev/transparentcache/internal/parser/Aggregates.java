package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;
import net.sf.jsqlparser.expression.AnalyticExpression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.statement.select.AllTableColumns;
import net.sf.jsqlparser.statement.select.Select;
import org.jspecify.annotations.Nullable;

/**
 * Finds the SELECTs that aggregate. A call in a subquery belongs to a query around it if its
 * arguments use only that query's columns, as in {@code select (select max(t.x)) from t}.
 */
final class Aggregates {
  private static final int UNKNOWN = -1;

  private final Names names;
  private final NeutralSql sql;

  /** For each call with columns in it, the last source that they are from. */
  private final List<Integer> lastSources = new ArrayList<>();

  Aggregates(Names names, NeutralSql sql) {
    this.names = names;
    this.sql = sql;
  }

  boolean mayBeCall(Object node) {
    if (node instanceof Function call) {
      List<String> parts = call.getMultipartName();
      return parts == null || parts.isEmpty() || isAggregate(sql.name(parts.get(parts.size() - 1)));
    }
    return node instanceof AnalyticExpression;
  }

  /** JSON_ARRAYAGG and JSON_OBJECTAGG are syntax, which the catalog does not list. */
  boolean isAggregate(String function) {
    return function.endsWith("agg") || names.isAggregate(function);
  }

  void noteCall(Object call, java.util.function.Function<Column, @Nullable Field> fields) {
    List<Integer> sources = new ArrayList<>();
    SyntaxTrees.walk(
        call,
        node -> {
          if (node instanceof Column column) {
            Field field = fields.apply(column);
            sources.add(field == null ? UNKNOWN : field.source());
          } else if (node instanceof Select || node instanceof AllTableColumns) {
            sources.add(UNKNOWN);
          }
          return !(node instanceof Select);
        });
    sources.stream().max(Integer::compare).ifPresent(lastSources::add);
  }

  void noteCallOnRow() {
    lastSources.add(UNKNOWN);
  }

  int count() {
    return lastSources.size();
  }

  /** Whether one of the calls from the given count on may use only sources before this one. */
  boolean mayReachBefore(int source, int firstCall) {
    return lastSources.stream().skip(firstCall).anyMatch(last -> last < source);
  }
}
