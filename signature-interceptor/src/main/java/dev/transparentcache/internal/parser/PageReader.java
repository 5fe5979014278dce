package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.statement.select.OrderByElement;
import net.sf.jsqlparser.statement.select.PlainSelect;
import org.jspecify.annotations.Nullable;

/** Reads the ORDER BY and row limit of a statement's outermost SELECT. */
final class PageReader {
  private final NeutralSql sql;
  private final Expressions expressions;
  private final PlainSelect select;
  private final SelectReader.Reading reading;

  PageReader(
      NeutralSql sql, Expressions expressions, PlainSelect select, SelectReader.Reading reading) {
    this.sql = sql;
    this.expressions = expressions;
    this.select = select;
    this.reading = reading;
  }

  /**
   * Null if the rows are not sorted by a column that the result has or can be given.
   *
   * @param mayAddColumns the caller reads the result by position, and sets no limit of its own
   */
  @Nullable Page read(boolean mayAddColumns, boolean singleTable) {
    Expression count =
        select.getLimit() != null
            ? select.getLimit().getRowCount()
            : select.getFetch() != null ? select.getFetch().getExpression() : null;
    Operand limit =
        count != null
            ? expressions.operand(count)
            : select.getFetch() != null ? new Operand.Literal(1) : null;
    if (select.getOrderByElements() == null
        || (limit == null && (mayAddColumns || count != null))) {
      return null;
    }

    List<Columns.Output> outputs = reading.columns().outputs();
    List<Predicate.SortKey> keys = new ArrayList<>();
    List<Integer> resultColumns = new ArrayList<>();
    List<String> added = new ArrayList<>();
    for (OrderByElement element : select.getOrderByElements()) {
      Expression key = SyntaxTrees.unbracket(element.getExpression());
      Field field = sortField(key);
      int position = outputs.stream().map(Columns.Output::field).toList().indexOf(field);
      if (field == null || (position < 0 && !mayAddColumns)) {
        break;
      }
      if (position < 0) {
        Column column = (Column) key;
        position = outputs.size() + added.size();
        added.add(
            ", "
                + (Expressions.isQualified(column)
                    ? sql.spelling(column.getTable().getName()) + "."
                    : "")
                + sql.spelling(column.getColumnName())
                + " as transparent_cache_"
                + position);
      }
      boolean nullsFirst =
          element.getNullOrdering() == null
              ? !element.isAsc()
              : element.getNullOrdering() == OrderByElement.NullOrdering.NULLS_FIRST;
      keys.add(new Predicate.SortKey(field, !element.isAsc(), nullsFirst));
      resultColumns.add(position + 1);
    }
    if (keys.isEmpty()) {
      return null;
    }
    Operand offset =
        select.getOffset() == null ? null : expressions.operand(select.getOffset().getOffset());
    // A function in the select list or ORDER BY can make one row into many, or none.
    boolean complete =
        singleTable
            && select.getOrderByElements().stream()
                .map(OrderByElement::getExpression)
                .allMatch(key -> key instanceof Column || key instanceof LongValue)
            && select.getDistinct() == null
            && select.getGroupBy() == null
            && (offset != null || select.getOffset() == null)
            && outputs.stream().allMatch(output -> output.field() != null);
    String text = sql.tokens().sql();
    return new Page(
        keys,
        resultColumns,
        limit,
        offset,
        added.isEmpty()
            ? text
            : new StringBuilder(text).insert(endOfSelectList(), String.join("", added)).toString(),
        complete);
  }

  /** A number or a bare name means an output column before anything else. */
  private @Nullable Field sortField(Expression key) {
    List<Columns.Output> outputs = reading.columns().outputs();
    if (key instanceof LongValue number) {
      int position = number.getBigIntegerValue().intValue();
      return position >= 1 && position <= outputs.size() ? outputs.get(position - 1).field() : null;
    }
    if (key instanceof Column column && column.getArrayConstructor() == null) {
      Optional<Columns.Output> output =
          Expressions.isQualified(column)
              ? Optional.empty()
              : reading.columns().find(sql.name(column.getColumnName()));
      // An expression such as a cast can go by the name of its column.
      if (output.isEmpty()
          && !Expressions.isQualified(column)
          && reading.columns().hasUnknownNames()) {
        return null;
      }
      return output.orElseGet(() -> expressions.resolve(column, reading.scope())).field();
    }
    return null;
  }

  private int endOfSelectList() {
    Tokens tokens = sql.tokens();
    int depth = 0;
    for (int i = 0; i < tokens.size(); i++) {
      depth += tokens.get(i).is("(") ? 1 : tokens.get(i).is(")") ? -1 : 0;
      if (depth == 0
          && tokens.get(i).is("from")
          && !tokens.get(i - 1).is("distinct")
          && !tokens.get(i - 1).is(".")) {
        return tokens.get(i - 1).end();
      }
    }
    throw QueryParser.unreadSyntax();
  }
}
