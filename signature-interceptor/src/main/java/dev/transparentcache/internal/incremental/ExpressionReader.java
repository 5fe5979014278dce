package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Predicates;
import java.math.BigDecimal;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a clause as an {@link Expression}, in the small part of SQL that Java evaluates exactly.
 */
final class ExpressionReader {
  private static final int MAX_DEPTH = 100;
  private static final Pattern NUMERAL = Pattern.compile("\\d{1,40}(\\.\\d{0,40})?");
  private static final Operand BACKSLASH = new Operand.Literal("\\");

  private final Clause clause;
  private final Tables tables;
  private int at;
  private int depth;

  private static final class Unreadable extends Exception {
    private static final long serialVersionUID = 1;

    Unreadable() {
      super(null, null, false, false);
    }
  }

  private ExpressionReader(Clause clause, Tables tables) {
    this.clause = clause;
    this.tables = tables;
  }

  static Item read(Clause clause, Tables tables) {
    ExpressionReader reader = new ExpressionReader(clause, tables);
    Expression exact;
    try {
      exact = reader.connective(false);
      require(reader.at == clause.parts().size());
    } catch (Unreadable e) {
      exact = null;
    }
    return new Item(clause, exact, tables.mentionedIn(clause));
  }

  private Expression connective(boolean all) throws Unreadable {
    List<Expression> parts = new ArrayList<>();
    do {
      parts.add(all ? negation() : connective(true));
    } while (take(all ? "and" : "or"));
    return parts.size() == 1 ? parts.get(0) : new Expression.Connective(all, parts);
  }

  private Expression negation() throws Unreadable {
    require(++depth <= MAX_DEPTH);
    Expression read = take("not") ? negate(true, negation()) : test();
    depth--;
    return read;
  }

  private Expression test() throws Unreadable {
    Operand constant = constant();
    if (constant != null) {
      if (take("is")) {
        return negate(takeNot("null"), new Expression.ConstantIsNull(constant));
      }
      Operator operator = operator();
      require(operator != null);
      return compareConstant(sum(), Objects.requireNonNull(operator).mirrored(), constant);
    }
    Expression left = sum();
    Operator operator = operator();
    if (operator != null) {
      return compare(left, operator);
    } else if (take("is")) {
      return negate(takeNot("null"), new Expression.IsNull(List.of(left)));
    }
    boolean negated = take("not");
    Expression test =
        take("in")
            ? list(left)
            : take("between") ? between(left) : take("like") ? like(left) : null;
    require(test != null || !negated);
    return test == null ? left : negate(negated, test);
  }

  /** Reads the right side. */
  private Expression compare(Expression left, Operator operator) throws Unreadable {
    boolean all = take("all");
    if (all || take("any")) {
      require(take("(") && supports(left, operator));
      Operand array = requiredConstant();
      require(take(")"));
      return new Expression.CompareArray(List.of(left), operator, all, array);
    }
    Operand constant = constant();
    if (constant != null) {
      return compareConstant(left, operator, constant);
    }
    Expression right = sum();
    if (right instanceof Expression.Numeral numeral && !Numbers.isNumber(left.type())) {
      return compareConstant(left, operator, new Operand.Literal(numeral.value()));
    }
    require(
        (Numbers.isNumber(left.type()) && Numbers.isNumber(right.type()))
            || (left.type().type().equals(right.type().type()) && supports(left, operator)));
    return new Expression.Compare(operator, List.of(left, right));
  }

  private Expression list(Expression left) throws Unreadable {
    require(take("("));
    List<Expression> choices = new ArrayList<>();
    do {
      choices.add(compare(left, Operator.EQ));
    } while (take(","));
    require(take(")") && choices.size() <= Predicates.MAX_LIST);
    return new Expression.Connective(false, choices);
  }

  private Expression between(Expression left) throws Unreadable {
    Expression low = compare(left, Operator.GE);
    require(take("and"));
    return new Expression.Connective(true, List.of(low, compare(left, Operator.LE)));
  }

  private Expression like(Expression left) throws Unreadable {
    require(left.type().type().kind() == ColumnType.Kind.TEXT);
    Operand pattern = requiredConstant();
    return new Expression.Like(
        List.of(left), pattern, take("escape") ? requiredConstant() : BACKSLASH);
  }

  private Expression sum() throws Unreadable {
    int outside = depth;
    Expression sum = product();
    while (clause.has(at, "+") || clause.has(at, "-")) {
      sum = arithmetic(sum, clause.has(at++, "+") ? '+' : '-', product());
    }
    depth = outside;
    return sum;
  }

  private Expression product() throws Unreadable {
    Expression product = primary();
    while (take("*")) {
      product = arithmetic(product, '*', primary());
    }
    return product;
  }

  private Expression arithmetic(Expression left, char operator, Expression right)
      throws Unreadable {
    require(
        ++depth <= MAX_DEPTH && Numbers.isNumber(left.type()) && Numbers.isNumber(right.type()));
    return new Expression.Arithmetic(
        operator, List.of(left, right), Numbers.widest(List.of(left, right)));
  }

  private Expression primary() throws Unreadable {
    if (take("(")) {
      Expression inner = connective(false);
      require(take(")"));
      return inner;
    }
    boolean negative = take("-");
    require(at < clause.parts().size());
    Clause.Part part = clause.parts().get(at++);
    if (part instanceof Clause.Text text && NUMERAL.matcher(text.spelling()).matches()) {
      BigDecimal value = new BigDecimal((negative ? "-" : "") + text.spelling());
      return new Expression.Numeral(
          value, Numbers.typeOfLiteral(value, text.spelling().contains(".")));
    }
    require(!negative);
    if (part instanceof Clause.Text name && take("(")) {
      Expression call =
          name.spelling().equals("coalesce") ? coalesce() : aggregate(name.spelling());
      require(take(")"));
      return call;
    }
    Field field = tables.field(part);
    require(field != null);
    return new Expression.Column(Objects.requireNonNull(field));
  }

  private Expression coalesce() throws Unreadable {
    List<Expression> parts = new ArrayList<>();
    do {
      parts.add(connective(false));
    } while (take(","));
    require(parts.stream().allMatch(part -> Numbers.isNumber(part.type())));
    return new Expression.Coalesce(parts, Numbers.widest(parts));
  }

  private Expression aggregate(String name) throws Unreadable {
    if (name.equals("count") && take("*")) {
      return new Expression.Aggregate(Expression.Fold.COUNT, null, Numbers.BIGINT);
    }
    boolean distinct = name.equals("count") && take("distinct");
    int from = at;
    Expression value = connective(false);
    Clause text = clause.slice(from, at);
    Item argument = new Item(text, value, tables.mentionedIn(text));
    Attribute type = value.type();
    switch (name) {
      case "count" -> {
        return new Expression.Aggregate(
            distinct ? Expression.Fold.COUNT_DISTINCT : Expression.Fold.COUNT,
            argument,
            Numbers.BIGINT);
      }
      case "sum", "avg" -> {
        require(Numbers.isNumber(type));
        return name.equals("sum")
            ? new Expression.Aggregate(Expression.Fold.SUM, argument, Numbers.typeOfSum(type))
            : new Expression.Aggregate(Expression.Fold.AVG, argument, Numbers.NUMERIC);
      }
      case "min", "max" -> {
        require(type.type().ordered() && Tables.isSpeltByItsValue(type));
        return new Expression.Aggregate(
            name.equals("min") ? Expression.Fold.MIN : Expression.Fold.MAX, argument, type);
      }
      default -> throw new Unreadable();
    }
  }

  /** Takes a constant whose type depends on what it is compared with, if one comes next. */
  private @Nullable Operand constant() {
    Clause.Part part = at < clause.parts().size() ? clause.parts().get(at) : null;
    Operand constant =
        part instanceof Clause.Parameter parameter
            ? new Operand.Parameter(parameter.index())
            : part instanceof Clause.Text text ? literal(text.spelling()) : null;
    at += constant == null ? 0 : 1;
    return constant;
  }

  private Operand requiredConstant() throws Unreadable {
    Operand constant = constant();
    require(constant != null);
    return Objects.requireNonNull(constant);
  }

  private static @Nullable Operand literal(String spelling) {
    if (spelling.startsWith("'")) {
      return new Operand.Literal(
          new BoundValue.Untyped(spelling.substring(1, spelling.length() - 1).replace("''", "'")));
    }
    return switch (spelling) {
      case "true", "false" -> new Operand.Literal(Boolean.valueOf(spelling));
      case "null" -> new Operand.Literal(new BoundValue.Null(Types.NULL));
      default -> null;
    };
  }

  private @Nullable Operator operator() {
    Operator operator =
        at < clause.parts().size() && clause.parts().get(at) instanceof Clause.Text text
            ? Operator.of(text.spelling().replace("!=", "<>"))
            : null;
    at += operator == null ? 0 : 1;
    return operator;
  }

  /** Takes the word, and returns whether a NOT stood before it. */
  private boolean takeNot(String word) throws Unreadable {
    boolean negated = take("not");
    require(take(word));
    return negated;
  }

  private boolean take(String symbol) {
    boolean found = clause.has(at, symbol);
    at += found ? 1 : 0;
    return found;
  }

  private static Expression compareConstant(Expression left, Operator operator, Operand constant)
      throws Unreadable {
    require(supports(left, operator));
    return new Expression.CompareConstant(List.of(left), operator, constant);
  }

  private static boolean supports(Expression value, Operator operator) {
    return operator.orders() ? value.type().type().ordered() : value.type().type().equatable();
  }

  private static Expression negate(boolean negated, Expression test) {
    return negated ? new Expression.Not(List.of(test)) : test;
  }

  private static void require(boolean condition) throws Unreadable {
    if (!condition) {
      throw new Unreadable();
    }
  }
}
