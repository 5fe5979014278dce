package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.parser.Scope.Derived;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Rows;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.AnalyticExpression;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.operators.relational.ExpressionList;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.schema.Table;
import net.sf.jsqlparser.statement.select.AllColumns;
import net.sf.jsqlparser.statement.select.AllTableColumns;
import net.sf.jsqlparser.statement.select.GroupByElement;
import net.sf.jsqlparser.statement.select.OrderByElement;
import net.sf.jsqlparser.statement.select.ParenthesedSelect;
import net.sf.jsqlparser.statement.select.PlainSelect;
import net.sf.jsqlparser.statement.select.Select;
import net.sf.jsqlparser.statement.select.SelectItem;
import net.sf.jsqlparser.statement.select.SetOperationList;
import net.sf.jsqlparser.statement.select.Values;
import net.sf.jsqlparser.statement.select.WithItem;
import org.jspecify.annotations.Nullable;

/**
 * Reads the SELECTs of one statement or view.
 *
 * <p>A column that a select list only passes through is not marked as read here: whoever uses the
 * output does that, so that a view's unused columns evict nothing.
 */
final class SelectReader {
  private final NeutralSql sql;
  private final Names names;
  private final Sources sources;
  private final Expressions expressions;
  private final Select root;

  /** What each SELECT was read as, the last time it was. */
  private final IdentityHashMap<PlainSelect, Reading> readings = new IdentityHashMap<>();

  /** With the flag, only LIMIT keeps the filters around this SELECT from holding inside it. */
  record Reading(Scope scope, Columns columns, boolean rowByRow) {}

  SelectReader(String statement, Names names, Sources sources) {
    this.sql = new NeutralSql(Vetting.vet(statement, names));
    this.names = names;
    this.sources = sources;
    this.expressions = new Expressions(sql, names, sources, this::read);
    this.root = SyntaxTrees.parse(sql.text());
  }

  Expressions expressions() {
    return expressions;
  }

  Derived readStatement() {
    Derived statement = read(root, null);
    // The tokens are the check on the tree: a SELECT or column that the walk missed still counts.
    Tokens tokens = sql.tokens();
    if (IntStream.range(0, tokens.size()).filter(i -> tokens.get(i).is("select")).count()
        != readings.size()) {
      throw new Uncacheable("it has a subquery in a place that the analysis does not follow");
    }
    sources.readEverywhere(sql.unresolvedNames());
    return statement;
  }

  @Nullable Page page(boolean mayAddColumns) {
    Reading reading = root instanceof PlainSelect ? readings.get(root) : null;
    return reading == null || !reading.rowByRow() || reading.columns().open()
        ? null
        : new PageReader(sql, expressions, (PlainSelect) root, reading)
            .read(
                mayAddColumns,
                sources.isOneTableExactly()
                    && ((PlainSelect) root).getFromItem() instanceof Table
                    && ((PlainSelect) root).getJoins() == null);
  }

  Derived read(Select select, @Nullable Scope outer) {
    Scope withCommonTables = commonTables(select, outer);
    if (select instanceof PlainSelect plain) {
      return block(plain, withCommonTables);
    }
    Derived inner;
    if (select instanceof ParenthesedSelect bracketed) {
      inner = read(bracketed.getSelect(), withCommonTables);
    } else if (select instanceof SetOperationList operation) {
      inner = setOperation(operation, withCommonTables);
    } else if (select instanceof Values values) {
      List<Rows> subqueries = new ArrayList<>();
      expressions.use(values.getExpressions(), new Scope(withCommonTables), subqueries);
      inner = new Derived(new Rows.Computed(subqueries), Columns.UNKNOWN);
    } else {
      throw QueryParser.unreadSyntax();
    }
    if (select.getOrderByElements() == null && !isLimited(select)) {
      return inner;
    }
    // After one SELECT in brackets, ORDER BY can also name what that SELECT does not return.
    for (OrderByElement element :
        Objects.requireNonNullElse(select.getOrderByElements(), List.<OrderByElement>of())) {
      if (!(element.getExpression() instanceof LongValue)
          && !(element.getExpression() instanceof Column column
              && !Expressions.isQualified(column)
              && inner.columns().find(sql.name(column.getColumnName())).isPresent())) {
        throw new Uncacheable(
            "it sorts, outside the brackets of a SELECT, by something that the SELECT does not"
                + " return");
      }
    }
    inner.columns().outputs().forEach(sources::read);
    return new Derived(
        new Rows.Block(inner.rows(), Rows.Filter.NONE, List.of(), isLimited(select), false),
        inner.columns());
  }

  Derived relation(@Nullable String schema, String name) {
    Relation relation = names.relation(schema, name);
    Relation.Summary summary = relation.summary();
    if (summary.obstacle() != null) {
      throw new Uncacheable("it reads " + name + ", which is " + summary.obstacle());
    }
    if (summary.viewSql() != null) {
      sources.next();
      SelectReader view = new SelectReader(summary.viewSql(), names, sources);
      Derived body = view.readStatement();
      view.expressions.valueRules();
      return new Derived(
          body.rows(),
          new Columns(
              rename(body, relation.columns().stream().map(Attribute::name).toList())
                  .columns()
                  .outputs(),
              false));
    }
    int source = sources.add(relation);
    return new Derived(
        new Rows.Scan(source),
        new Columns(
            relation.columns().stream()
                .map(column -> new Columns.Output(column.name(), new Field(source, column)))
                .toList(),
            false));
  }

  Derived rename(Derived derived, List<String> columnNames) {
    if (derived.columns().open() && !columnNames.isEmpty()) {
      derived.columns().outputs().forEach(sources::read);
    }
    return new Derived(derived.rows(), derived.columns().renamed(columnNames));
  }

  Rows.Filter filter(Collection<Expression> clauses, Scope scope, boolean binding) {
    return new FilterReader(expressions, sources, scope, this::read).read(clauses, binding);
  }

  private @Nullable Scope commonTables(Select select, @Nullable Scope outer) {
    List<WithItem<?>> items =
        select.getWithItemsList() == null ? List.of() : select.getWithItemsList();
    boolean recursive = items.stream().anyMatch(WithItem::isRecursive);
    Scope scope = outer;
    for (WithItem<?> item : items) {
      Scope before = scope;
      // Under RECURSIVE every item sees all of them; otherwise just those before it.
      Scope after =
          recursive && before != null && !before.equals(outer) ? before : new Scope(before);
      if (item.getSearchClause() != null || item.getCycleClause() != null) {
        throw QueryParser.unreadSyntax();
      }
      after.addCommonTable(
          sql.name(item.getAliasName()), commonTable(item, recursive ? after : before));
      scope = after;
    }
    return scope;
  }

  private Supplier<Derived> commonTable(WithItem<?> item, @Nullable Scope scope) {
    List<String> columnNames =
        item.getWithItemList() == null
            ? List.of()
            : item.getWithItemList().stream().map(column -> sql.name(column.toString())).toList();
    AtomicBoolean reading = new AtomicBoolean();
    AtomicBoolean recursed = new AtomicBoolean();
    return () -> {
      if (reading.getAndSet(true)) {
        recursed.set(true);
        return new Derived(new Rows.Computed(List.of()), Columns.UNKNOWN);
      }
      sources.next();
      Derived body = rename(read(item.getSelect(), scope), columnNames);
      reading.set(false);
      if (!recursed.get()) {
        return body;
      }
      // A row that the query filters out may lead to one that it keeps.
      body.columns().outputs().forEach(sources::read);
      return new Derived(
          new Rows.Block(body.rows(), Rows.Filter.NONE, List.of(), true, true),
          body.columns().opaque());
    };
  }

  private Derived setOperation(SetOperationList operation, @Nullable Scope outer) {
    int source = sources.next();
    List<Derived> parts = operation.getSelects().stream().map(part -> read(part, outer)).toList();
    parts.forEach(part -> part.columns().outputs().forEach(sources::read));
    List<Rows.Branch> branches =
        parts.stream().map(part -> new Rows.Branch(part.rows(), new HashMap<>())).toList();
    Columns first = parts.get(0).columns();
    List<Columns.Output> outputs = new ArrayList<>();
    for (int i = 0; i < first.outputs().size(); i++) {
      int position = i;
      List<Field> fields =
          parts.stream()
              .map(Derived::columns)
              .map(
                  columns ->
                      columns.open() || position >= columns.outputs().size()
                          ? null
                          : columns.outputs().get(position).field())
              .filter(Objects::nonNull)
              .toList();
      Field field = null;
      // Where the branches differ in type, the query compares values after a conversion.
      if (fields.size() == parts.size()
          && fields.stream()
              .allMatch(
                  other -> other.type().equatable() && other.type().equals(fields.get(0).type()))) {
        Attribute like = fields.get(0).column();
        field =
            new Field(
                source,
                new Attribute(
                    i + 1,
                    like.name(),
                    false,
                    false,
                    like.typeOid(),
                    like.typeName(),
                    true,
                    false,
                    like.type()));
        for (int branch = 0; branch < branches.size(); branch++) {
          branches.get(branch).fields().put(field, fields.get(branch));
        }
      }
      outputs.add(new Columns.Output(first.outputs().get(i).name(), field));
    }
    Rows rows = new Rows.SetOperation(source, branches);
    // The parser gives a trailing LIMIT to the last branch, where it limits the whole.
    boolean limited =
        operation.getSelects().stream()
            .anyMatch(part -> part instanceof PlainSelect && isLimited(part));
    return new Derived(
        limited ? new Rows.Block(rows, Rows.Filter.NONE, List.of(), true, false) : rows,
        new Columns(outputs, first.open()));
  }

  private Derived block(PlainSelect select, @Nullable Scope outer) {
    int firstSource = sources.count();
    Scope aliases = new Scope(outer);
    Derived from =
        select.getFromItem() == null
            ? new Derived(new Rows.Computed(List.of()), new Columns(List.of(), false))
            : new FromReader(this, sql, sources, aliases)
                .read(select.getFromItem(), select.getJoins());
    Scope scope = aliases.with(from.columns());
    Rows.Filter where = filter(Stream.ofNullable(select.getWhere()).toList(), scope, true);

    Aggregates aggregates = expressions.aggregates();
    int firstNested = sources.count();
    int firstCall = aggregates.count();
    List<Rows> subqueries = new ArrayList<>();
    Columns columns = new Columns(List.of(), false);
    for (SelectItem<?> item : select.getSelectItems()) {
      columns = columns.plus(selectItem(item, scope, subqueries));
    }
    useClauses(select, scope, columns, subqueries);

    GroupByElement groupBy = select.getGroupBy();
    boolean groupingSets =
        groupBy != null
            && (!groupBy.getGroupingSets().isEmpty()
                || groupBy.getGroupByExpressionList().isEmpty()
                || SyntaxTrees.contains(
                    groupBy,
                    node ->
                        (node instanceof ParenthesedExpressionList<?> set && set.isEmpty())
                            || (node instanceof Function call
                                && Set.of("rollup", "cube").contains(expressions.nameOf(call)))));
    List<@Nullable Object> computed =
        Arrays.asList(
            select.getSelectItems(),
            select.getOrderByElements(),
            select.getDistinct(),
            select.getWindowDefinitions());
    boolean rowByRow =
        !groupingSets
            && !SyntaxTrees.contains(computed, AnalyticExpression.class::isInstance)
            && (select.getDistinct() == null || select.getDistinct().getOnSelectItems() == null);

    // An outer query's column is not passed through: an outer join can turn this copy to NULL.
    List<Columns.Output> outputs = new ArrayList<>();
    for (Columns.Output output : columns.outputs()) {
      boolean passed =
          output.field() != null && output.field().source() >= firstSource && !groupingSets;
      if (!passed || select.getDistinct() != null) {
        sources.read(output);
      }
      outputs.add(passed ? output : new Columns.Output(output.name(), null));
    }
    columns = new Columns(outputs, columns.open());

    // A bare column beside an aggregate would be an error, so one rules aggregates out.
    boolean callsOne =
        select.getHaving() != null || SyntaxTrees.contains(computed, aggregates::mayBeCall);
    boolean aggregate =
        groupingSets
            || (groupBy == null
                && (callsOne || aggregates.mayReachBefore(firstNested, firstCall))
                && outputs.stream().allMatch(output -> output.field() == null));
    if (aggregate && !callsOne && !groupingSets) {
      sources.widenFrom(
          firstNested,
          "an aggregate in its subquery may belong to the query around it, so the conditions of"
              + " that query are not followed; selecting one of its columns would help");
    }
    readings.put(select, new Reading(scope, columns, rowByRow));
    return new Derived(
        new Rows.Block(from.rows(), where, subqueries, !rowByRow || isLimited(select), aggregate),
        columns);
  }

  private Columns selectItem(SelectItem<?> item, Scope scope, List<Rows> subqueries) {
    Expression expression = SyntaxTrees.unbracket(item.getExpression());
    if (expression instanceof AllColumns) {
      return expression instanceof AllTableColumns of
          ? expressions.columnsOf(of.getTable(), scope)
          : scope.unqualified();
    }
    String alias = item.getAlias() == null ? null : sql.name(item.getAlias().getName());
    if (expression instanceof Column column && column.getArrayConstructor() == null) {
      Columns.Output output = expressions.resolve(column, scope);
      return new Columns(
          List.of(alias == null ? output : new Columns.Output(alias, output.field())), false);
    }
    expressions.use(expression, scope, subqueries);
    // (row).* is any number of columns.
    boolean expands = expression.toString().endsWith("*");
    return expands
        ? Columns.UNKNOWN
        : new Columns(
            List.of(new Columns.Output(alias == null ? Columns.UNNAMED : alias, null)), false);
  }

  private void useClauses(PlainSelect select, Scope scope, Columns outputs, List<Rows> subqueries) {
    List<Expression> keys = new ArrayList<>();
    if (select.getOrderByElements() != null) {
      select.getOrderByElements().forEach(element -> keys.add(element.getExpression()));
    }
    if (select.getGroupBy() != null) {
      ExpressionList<?> groups = select.getGroupBy().getGroupByExpressionList();
      keys.addAll(groups);
      expressions.use(select.getGroupBy().getGroupingSets(), scope, subqueries);
    }
    if (select.getDistinct() != null && select.getDistinct().getOnSelectItems() != null) {
      select.getDistinct().getOnSelectItems().forEach(item -> keys.add(item.getExpression()));
    }
    // A bare name may mean an output or an input column, and a number an output: count them all.
    Scope either = scope.with(scope.unqualified().plus(outputs));
    for (Expression key : keys) {
      if (SyntaxTrees.unbracket(key) instanceof LongValue) {
        outputs.outputs().forEach(sources::read);
      } else if (SyntaxTrees.unbracket(key) instanceof Column column
          && !Expressions.isQualified(column)) {
        outputs.find(sql.name(column.getColumnName())).ifPresent(sources::read);
        expressions.use(key, either, subqueries);
      } else {
        expressions.use(key, scope, subqueries);
      }
    }
    expressions.use(
        Arrays.asList(
            select.getHaving(),
            select.getWindowDefinitions(),
            select.getLimit(),
            select.getOffset(),
            select.getFetch()),
        scope,
        subqueries);
  }

  private static boolean isLimited(Select select) {
    return select.getLimit() != null || select.getOffset() != null || select.getFetch() != null;
  }
}
