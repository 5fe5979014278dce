package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Rows;
import dev.transparentcache.internal.signature.Term;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.signature.ValueRules;
import dev.transparentcache.internal.sql.BuiltIns;
import dev.transparentcache.internal.sql.Token;
import java.math.BigDecimal;
import java.sql.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.jsqlparser.expression.BooleanValue;
import net.sf.jsqlparser.expression.CastExpression;
import net.sf.jsqlparser.expression.DoubleValue;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.NullValue;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.StringValue;
import net.sf.jsqlparser.expression.operators.arithmetic.Concat;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.schema.Table;
import net.sf.jsqlparser.statement.select.AllTableColumns;
import net.sf.jsqlparser.statement.select.Select;
import org.jspecify.annotations.Nullable;

/** Reads the expressions of one statement: as columns, as constants, or just for what they use. */
final class Expressions {
  /** Any other type may be, or be a domain over, one that reads 'now'. */
  private static final Pattern TIMELESS_TYPES =
      Pattern.compile(
          "(small|big)?int(eger|[248])?|numeric|decimal|real|float[48]?|double"
              + " precision|bool(ean)?|(ci)?text|(var|bp)?char|character("
              + " varying)?|uuid|jsonb?|bytea|interval|inet|money|ts(vector|query)|regconfig");

  /** These yield no text, unless an argument is text and they return it as it is. */
  private static final Set<String> TIME_FUNCTIONS =
      BuiltIns.words(
          "coalesce nullif min max greatest least date date_bin date_trunc timezone to_date"
              + " to_timestamp make_date make_time make_timestamp make_timestamptz make_interval");

  private static final Set<String> SYSTEM_COLUMNS =
      BuiltIns.words("ctid tableoid xmin xmax cmin cmax");

  private final NeutralSql sql;
  private final Names names;
  private final Sources sources;
  private final Aggregates aggregates;
  private final BiFunction<Select, Scope, Scope.Derived> subqueries;

  /** Tokens that are compared with a text column, where 'now' is just a word. */
  private final BitSet plainText = new BitSet();

  private final NumberLists numberLists = new NumberLists();

  Expressions(
      NeutralSql sql,
      Names names,
      Sources sources,
      BiFunction<Select, Scope, Scope.Derived> subqueries) {
    this.sql = sql;
    this.names = names;
    this.sources = sources;
    this.aggregates = new Aggregates(names, sql);
    this.subqueries = subqueries;
  }

  Aggregates aggregates() {
    return aggregates;
  }

  /** Marks every column under the node as read, and adds its subqueries to the list. */
  List<Field> use(@Nullable Object root, Scope scope, List<Rows> found) {
    List<Field> fields = new ArrayList<>();
    SyntaxTrees.walk(
        root,
        node -> {
          if (aggregates.mayBeCall(node)) {
            aggregates.noteCall(node, column -> resolve(column, scope).field());
          }
          if (node instanceof Select select) {
            Scope.Derived subquery = subqueries.apply(select, scope);
            subquery.columns().outputs().forEach(sources::read);
            found.add(subquery.rows());
            return false;
          } else if (node instanceof Column column) {
            Optional.ofNullable(read(column, scope)).ifPresent(fields::add);
          } else if (node instanceof AllTableColumns row) {
            columnsOf(row.getTable(), scope).outputs().forEach(sources::read);
          } else if (node instanceof CastExpression cast) {
            vetCast(cast.getColDataType().getDataType(), cast.getLeftExpression(), scope);
          } else if (node instanceof Function call
              && call.getParameters() != null
              && call.getParameters().size() == 1) {
            String name = nameOf(call);
            if (name.equals("date") || name.equals("timestamptz")) {
              vetCast(name, call.getParameters(), scope);
            }
          }
          return true;
        });
    return fields;
  }

  /** The table column that an expression is, marked as read; otherwise null. */
  @Nullable Field field(Expression expression, Scope scope) {
    Expression bare = SyntaxTrees.unbracket(expression);
    if (bare instanceof CastExpression cast && plainType(cast) != null) {
      // A view's definition spells out that varchar is compared as text.
      Field field = field(cast.getLeftExpression(), scope);
      return field != null
              && field.type().kind() == ColumnType.Kind.TEXT
              && ColumnType.Kind.named(Objects.requireNonNull(plainType(cast)))
                  == ColumnType.Kind.TEXT
          ? field
          : null;
    }
    return bare instanceof Column column && column.getArrayConstructor() == null
        ? read(column, scope)
        : null;
  }

  @Nullable Term term(Expression expression, Scope scope) {
    Expression bare = SyntaxTrees.unbracket(expression);
    Term.Fold fold = foldOf(bare);
    Field field =
        field(fold == Term.Fold.NONE ? bare : ((Function) bare).getParameters().get(0), scope);
    return field == null || (fold != Term.Fold.NONE && !field.column().isText())
        ? null
        : new Term(field, fold);
  }

  /** The constant that an expression is; otherwise null. */
  @Nullable Operand operand(Expression expression) {
    Expression bare = SyntaxTrees.unbracket(expression);
    if (bare instanceof StringValue standIn) {
      Token token = sql.tokens().get(Integer.parseInt(standIn.getValue()));
      if (token.kind() == Token.Kind.PARAMETER) {
        return new Operand.Parameter(Integer.parseInt(token.text()));
      }
      return token.kind() == Token.Kind.STRING
          ? new Operand.Literal(new BoundValue.Untyped(token.text()))
          : null;
    } else if (bare instanceof LongValue || bare instanceof DoubleValue) {
      return new Operand.Literal(new BigDecimal(bare.toString()));
    } else if (bare instanceof BooleanValue value) {
      return new Operand.Literal(value.getValue());
    } else if (bare instanceof NullValue) {
      return new Operand.Literal(new BoundValue.Null(Types.NULL));
    } else if (bare instanceof SignedExpression signed && signed.getSign() == '-') {
      return operand(signed.getExpression()) instanceof Operand.Literal literal
              && literal.value() instanceof BigDecimal number
          ? new Operand.Literal(number.negate())
          : null;
    } else if (bare instanceof CastExpression cast) {
      String type = plainType(cast);
      Operand inner = operand(cast.getLeftExpression());
      return type == null || inner == null ? null : new Operand.Cast(inner, type);
    } else if (bare instanceof Concat concat) {
      return concat(List.of(concat.getLeftExpression(), concat.getRightExpression()));
    } else if (bare instanceof Function call && call.getParameters() != null) {
      if (nameOf(call).equals("concat")) {
        return concat(call.getParameters());
      }
      Operand inner = foldOf(call) == Term.Fold.NONE ? null : operand(call.getParameters().get(0));
      return inner == null ? null : new Operand.Folded(inner, foldOf(call));
    }
    return null;
  }

  /** Notes that the constant is compared with this term. */
  void compared(Term term, Expression constant) {
    boolean retyped =
        SyntaxTrees.contains(
            constant,
            node ->
                node instanceof CastExpression cast
                    && ColumnType.Kind.named(typeName(cast.getColDataType().getDataType()))
                        != ColumnType.Kind.TEXT);
    if ((term.field().column().isText() || term.type().kind() == ColumnType.Kind.ENUM)
        && !retyped) {
      SyntaxTrees.walk(
          constant,
          node -> {
            if (node instanceof StringValue standIn) {
              plainText.set(Integer.parseInt(standIn.getValue()));
            }
            return true;
          });
    }
  }

  /** Whether a comparison with a list is the same as one with each of its items. */
  boolean comparesItemByItem(Expression left, List<? extends Expression> items, Scope scope) {
    Term term = term(left, scope);
    List<@Nullable Operand> operands = new ArrayList<>();
    items.forEach(item -> operands.add(operand(item)));
    return term == null || numberLists.admit(term.type().kind(), operands);
  }

  /** Fails on a literal that may mean the current time. */
  ValueRules valueRules() {
    List<Integer> parameters = new ArrayList<>();
    for (int i = plainText.nextClearBit(0);
        i < sql.tokens().size();
        i = plainText.nextClearBit(i + 1)) {
      Token token = sql.tokens().get(i);
      if (token.kind() == Token.Kind.PARAMETER) {
        parameters.add(Integer.parseInt(token.text()));
      } else if (token.isString() && BuiltIns.namesTheClock(token.text())) {
        throw new Uncacheable("it has a literal such as 'now', which changes without a write");
      } else if (token.kind() == Token.Kind.CODED_STRING
          && token.text().chars().anyMatch(Character::isLetterOrDigit)) {
        throw new Uncacheable(
            "it has a literal with escapes, which may spell 'now'; a parameter would help");
      }
    }
    return new ValueRules(parameters, numberLists.found());
  }

  /** What a column reference means, without marking it as read. A whole row is marked. */
  Columns.Output resolve(Column column, Scope scope) {
    String name = sql.name(column.getColumnName());
    Optional<Columns.Output> found;
    if (isQualified(column)) {
      Columns columns = columnsOf(column.getTable(), scope);
      found = columns.find(name);
      if (found.isEmpty() && columns.hasUnknownNames()) {
        // row.f calls f(row) unless the row has such a column.
        Vetting.vetCall(name, names.purity(name));
        if (aggregates.isAggregate(name)) {
          aggregates.noteCallOnRow();
        }
        columns.outputs().forEach(sources::read);
        found = Optional.of(new Columns.Output(name, null));
      }
    } else {
      found =
          scope
              .column(name, sources::read)
              .or(
                  () ->
                      scope
                          .alias(name)
                          .map(
                              row -> {
                                row.outputs().forEach(sources::read);
                                return new Columns.Output(name, null);
                              }));
    }
    return found
        .filter(output -> output.field() != null || !SYSTEM_COLUMNS.contains(name))
        .orElseThrow(() -> new Uncacheable("it uses " + name + ", which is no ordinary column"));
  }

  Columns columnsOf(Table qualifier, Scope scope) {
    String alias = sql.name(qualifier.getName());
    if (qualifier.getSchemaName() != null) {
      throw new Uncacheable("it qualifies a column with a schema; an alias would help");
    }
    return scope
        .alias(alias)
        .orElseThrow(() -> new Uncacheable("it uses " + alias + ", which is no table"));
  }

  /** A view's definition spells out that a list of varchar is compared as text. */
  boolean isTextArray(CastExpression cast) {
    return cast.getColDataType().toString().matches("\\w+\\[]")
        && typeName(cast.getColDataType().getDataType()).equals("text");
  }

  static boolean isQualified(Column column) {
    return column.getTable() != null && column.getTable().getName() != null;
  }

  /** The function's name, or nothing if a schema qualifies it. */
  String nameOf(Function call) {
    List<String> parts = call.getMultipartName();
    return parts == null || parts.size() != 1 ? "" : sql.name(parts.get(0));
  }

  private @Nullable Field read(Column column, Scope scope) {
    Columns.Output output = resolve(column, scope);
    sources.read(output);
    return output.field();
  }

  private @Nullable Operand concat(List<? extends Expression> parts) {
    List<Operand> operands = parts.stream().map(this::operand).filter(Objects::nonNull).toList();
    return operands.size() == parts.size() ? new Operand.Concat(operands) : null;
  }

  private Term.Fold foldOf(Expression expression) {
    if (expression instanceof Function call
        && call.getParameters() != null
        && call.getParameters().size() == 1) {
      return switch (nameOf(call)) {
        case "lower" -> Term.Fold.LOWER;
        case "upper" -> Term.Fold.UPPER;
        default -> Term.Fold.NONE;
      };
    }
    return Term.Fold.NONE;
  }

  /** A cast's type, unless it has a length or precision, or is an array. */
  private @Nullable String plainType(CastExpression cast) {
    String type = cast.getColDataType().toString();
    return type.matches("\\w+") ? sql.name(type) : null;
  }

  private String typeName(String standIn) {
    Matcher last = Pattern.compile("(\\w+)\\s*(\\(.*)?$").matcher(standIn);
    return last.find() ? sql.name(last.group(1)) : "";
  }

  /** Text that is computed or stored can spell 'now' without any token saying so. */
  private void vetCast(String type, Expression value, Scope scope) {
    if (!TIMELESS_TYPES.matcher(typeName(type)).matches()
        && SyntaxTrees.contains(
            value,
            node -> {
              if (node instanceof Column column) {
                Field field = resolve(column, scope).field();
                return field == null
                    || field.column().isText()
                    || field.type().kind() == ColumnType.Kind.OTHER;
              }
              return node instanceof Concat
                  || node instanceof Select
                  || (node instanceof Function call && !TIME_FUNCTIONS.contains(nameOf(call)));
            })) {
      throw new Uncacheable(
          "it casts what may be text to what may be a date or time, and text such as 'now' changes"
              + " without a write");
    }
  }
}
