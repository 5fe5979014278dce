package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.parser.Scope.Derived;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.signature.Predicates;
import dev.transparentcache.internal.signature.Rows;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import net.sf.jsqlparser.expression.Alias;
import net.sf.jsqlparser.schema.Table;
import net.sf.jsqlparser.statement.select.FromItem;
import net.sf.jsqlparser.statement.select.Join;
import net.sf.jsqlparser.statement.select.LateralSubSelect;
import net.sf.jsqlparser.statement.select.ParenthesedFromItem;
import net.sf.jsqlparser.statement.select.Select;
import net.sf.jsqlparser.statement.select.TableFunction;
import org.jspecify.annotations.Nullable;

/** Reads one FROM clause, and enters its aliases in the scope. */
final class FromReader {
  private final SelectReader selects;
  private final NeutralSql sql;
  private final Sources sources;
  private final Scope scope;
  private final List<String> aliases = new ArrayList<>();

  /** The columns to the left of the item being read, which a LATERAL one can use. */
  private Columns preceding = new Columns(List.of(), false);

  FromReader(SelectReader selects, NeutralSql sql, Sources sources, Scope scope) {
    this.selects = selects;
    this.sql = sql;
    this.sources = sources;
    this.scope = scope;
  }

  /** A comma binds more loosely than JOIN, though the parser lists both alike. */
  Derived read(FromItem first, @Nullable List<Join> joins) {
    Columns around = preceding;
    Derived beforeComma = null;
    int start = sources.count();
    int firstAlias = aliases.size();
    Derived chain = item(first);
    for (Join join : joins == null ? List.<Join>of() : joins) {
      preceding = around.plus(cross(beforeComma, chain).columns());
      if (join.isSimple()) {
        beforeComma = cross(beforeComma, chain);
        start = sources.count();
        firstAlias = aliases.size();
        chain = item(join.getFromItem());
      } else {
        chain = join(chain, start, firstAlias, join);
      }
    }
    preceding = around;
    return cross(beforeComma, chain);
  }

  private static Derived cross(@Nullable Derived left, Derived right) {
    return left == null
        ? right
        : new Derived(
            new Rows.Join(Rows.JoinKind.INNER, left.rows(), right.rows(), Rows.Filter.NONE),
            left.columns().plus(right.columns()));
  }

  private Derived join(Derived left, int leftStart, int firstAlias, Join join) {
    int rightStart = sources.count();
    Derived right = item(join.getFromItem());
    int rightEnd = sources.count();
    boolean inner = !join.isLeft() && !join.isRight() && !join.isFull();
    List<String> merged = mergedNames(left.columns(), right.columns(), join);
    // "a join b join c on x on y" nests without brackets, and the parser lists it flat.
    int conditions =
        join.getOnExpressions().size() + (merged.isEmpty() && !join.isNatural() ? 0 : 1);
    if (conditions != (join.isCross() ? 0 : 1)) {
      throw new Uncacheable("it nests joins without brackets");
    }

    Columns columns = left.columns().plus(right.columns());
    Rows.Filter on =
        selects.filter(
            join.getOnExpressions(),
            scope.with(columns, aliases.subList(firstAlias, aliases.size())),
            inner);
    if (!merged.isEmpty()) {
      List<Columns.Output> outputs = new ArrayList<>();
      List<Predicate> equalities = new ArrayList<>();
      for (String name : merged) {
        Field leftField = joinField(left.columns(), name);
        Field rightField = joinField(right.columns(), name);
        boolean alike =
            leftField != null
                && rightField != null
                && leftField.type().equatable()
                && leftField.type().equals(rightField.type());
        if (alike) {
          equalities.add(
              new Predicate.CompareFields(
                  Objects.requireNonNull(leftField),
                  Operator.EQ,
                  Objects.requireNonNull(rightField)));
        }
        outputs.add(
            new Columns.Output(
                name, !alike || join.isFull() ? null : join.isRight() ? rightField : leftField));
      }
      columns.outputs().stream()
          .filter(output -> !merged.contains(output.name()))
          .forEach(outputs::add);
      columns = new Columns(outputs, columns.open());
      on = new Rows.Filter(Predicates.and(equalities), List.of());
    }

    if (!inner) {
      sources.markNullable(
          join.isLeft() ? rightStart : leftStart, join.isRight() ? rightStart : rightEnd);
    }
    Rows.JoinKind kind =
        inner ? Rows.JoinKind.INNER : join.isFull() ? Rows.JoinKind.FULL : Rows.JoinKind.LEFT;
    return new Derived(
        join.isRight()
            ? new Rows.Join(kind, right.rows(), left.rows(), on)
            : new Rows.Join(kind, left.rows(), right.rows(), on),
        columns);
  }

  private List<String> mergedNames(Columns left, Columns right, Join join) {
    if (!join.isNatural()) {
      return join.getUsingColumns().stream()
          .map(column -> sql.name(column.getColumnName()))
          .toList();
    }
    if (left.hasUnknownNames() || right.hasUnknownNames()) {
      throw new Uncacheable("it makes a natural join with columns whose names are unknown");
    }
    return left.outputs().stream()
        .map(Columns.Output::name)
        .filter(name -> right.find(name).isPresent())
        .toList();
  }

  private @Nullable Field joinField(Columns side, String name) {
    Optional<Columns.Output> output = side.find(name);
    output.ifPresent(sources::read);
    return output.map(Columns.Output::field).orElse(null);
  }

  private Derived item(FromItem item) {
    if (item instanceof Table table) {
      String name = sql.name(table.getName());
      String schema = table.getSchemaName() == null ? null : sql.name(table.getSchemaName());
      return named(
          item,
          name,
          (schema == null ? scope.commonTable(name) : Optional.<Derived>empty())
              .orElseGet(() -> selects.relation(schema, name)));
    } else if (item instanceof Select select) {
      return named(
          item,
          null,
          selects.read(
              select, item instanceof LateralSubSelect ? scope.with(preceding) : scope.outer()));
    } else if (item instanceof TableFunction call && !call.isRowsFrom()) {
      List<Rows> subqueries = new ArrayList<>();
      selects.expressions().use(call.getFunction(), scope.with(preceding), subqueries);
      return named(
          item,
          selects.expressions().nameOf(call.getFunction()),
          new Derived(new Rows.Computed(subqueries), Columns.UNKNOWN));
    } else if (item instanceof ParenthesedFromItem group) {
      int firstAlias = aliases.size();
      Derived joined = read(group.getFromItem(), group.getJoins());
      if (item.getAlias() != null) {
        // A join's alias hides those inside it.
        List<String> hidden = aliases.subList(firstAlias, aliases.size());
        hidden.forEach(scope::removeAlias);
        hidden.clear();
      }
      return named(item, null, joined);
    }
    throw QueryParser.unreadSyntax();
  }

  private Derived named(FromItem item, @Nullable String ownName, Derived derived) {
    Alias alias = item.getAlias();
    List<String> names =
        alias == null || alias.getAliasColumns() == null
            ? List.of()
            : alias.getAliasColumns().stream().map(column -> sql.name(column.name)).toList();
    Derived renamed = selects.rename(derived, names);
    String name = alias == null ? ownName : sql.name(alias.getName());
    if (name != null) {
      scope.addAlias(name, renamed.columns());
      aliases.add(name);
    }
    return renamed;
  }
}
