package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.signature.Predicates;
import dev.transparentcache.internal.signature.Rows;
import dev.transparentcache.internal.signature.Term;
import dev.transparentcache.internal.signature.Uncacheable;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import net.sf.jsqlparser.expression.AnalyticExpression;
import net.sf.jsqlparser.expression.AnyComparisonExpression;
import net.sf.jsqlparser.expression.AnyType;
import net.sf.jsqlparser.expression.ArrayConstructor;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.CaseExpression;
import net.sf.jsqlparser.expression.CastExpression;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.NotExpression;
import net.sf.jsqlparser.expression.operators.conditional.AndExpression;
import net.sf.jsqlparser.expression.operators.conditional.OrExpression;
import net.sf.jsqlparser.expression.operators.relational.Between;
import net.sf.jsqlparser.expression.operators.relational.ComparisonOperator;
import net.sf.jsqlparser.expression.operators.relational.EqualsTo;
import net.sf.jsqlparser.expression.operators.relational.ExistsExpression;
import net.sf.jsqlparser.expression.operators.relational.InExpression;
import net.sf.jsqlparser.expression.operators.relational.IsBooleanExpression;
import net.sf.jsqlparser.expression.operators.relational.IsDistinctExpression;
import net.sf.jsqlparser.expression.operators.relational.IsNullExpression;
import net.sf.jsqlparser.expression.operators.relational.LikeExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.statement.select.Select;
import org.jspecify.annotations.Nullable;

/** Reads one WHERE or ON clause into a predicate, widening whatever it does not understand. */
final class FilterReader {

  private static final Operand BACKSLASH = new Operand.Literal("\\");

  private final Expressions expressions;
  private final Sources sources;
  private final Scope scope;
  private final BiFunction<Select, Scope, Scope.Derived> selects;
  private final List<Rows.Subquery> subqueries = new ArrayList<>();

  FilterReader(
      Expressions expressions,
      Sources sources,
      Scope scope,
      BiFunction<Select, Scope, Scope.Derived> selects) {
    this.expressions = expressions;
    this.sources = sources;
    this.scope = scope;
    this.selects = selects;
  }

  /** With {@code binding}, a row is dropped unless the clause is true; not so in an outer join. */
  Rows.Filter read(Collection<Expression> clauses, boolean binding) {
    return new Rows.Filter(
        Predicates.and(clauses.stream().map(clause -> read(clause, false, binding)).toList()),
        subqueries);
  }

  private Predicate read(Expression expression, boolean negated, boolean conjunct) {
    Expression bare = SyntaxTrees.unbracket(expression);
    if (bare instanceof NotExpression not) {
      if (not.getExpression() instanceof AndExpression
          || not.getExpression() instanceof OrExpression) {
        vetGrouping(not);
      }
      return read(not.getExpression(), !negated, conjunct);
    }
    if (bare instanceof AndExpression || bare instanceof OrExpression) {
      boolean all = (bare instanceof AndExpression) != negated;
      return connect(
          all,
          chain((BinaryExpression) bare).stream()
              .map(part -> read(part, negated, conjunct && all))
              .toList());
    }
    vetGrouping(bare);
    Predicate withSubquery = subquery(bare, negated, conjunct);
    if (withSubquery != null) {
      sources.noteOtherFilter();
      return withSubquery;
    }
    List<Rows> nested = new ArrayList<>();
    List<Field> used = expressions.use(bare, scope, nested);
    nested.forEach(rows -> subqueries.add(new Rows.Subquery(rows, Predicates.TRUE, false)));
    Predicate atom = atom(bare, negated);
    if (!conjunct || !isPlainComparison(bare, atom)) {
      sources.noteOtherFilter();
    }
    if (atom.equals(Predicates.TRUE)) {
      used.forEach(
          field ->
              sources.widen(
                  field,
                  "a condition on "
                      + field.column().name()
                      + " is not followed; comparing the bare column with a parameter, or with a"
                      + " list of at most "
                      + Predicates.MAX_LIST
                      + ", would help"));
    }
    return atom;
  }

  /**
   * Whether the atom says exactly what the expression does, by comparing a column with constants.
   */
  private boolean isPlainComparison(Expression test, Predicate atom) {
    if (test instanceof Between) {
      return Predicates.conjuncts(atom).stream().filter(Predicate.Compare.class::isInstance).count()
          == 2;
    }
    return atom instanceof Predicate.Compare
        && test instanceof ComparisonOperator comparison
        && (expressions.operand(comparison.getLeftExpression()) != null
            || expressions.operand(comparison.getRightExpression()) != null);
  }

  /** The operands of a run of ANDs or ORs, which the parser nests to the left. */
  private static List<Expression> chain(BinaryExpression last) {
    Deque<Expression> parts = new ArrayDeque<>();
    Expression rest = last;
    while (rest.getClass() == last.getClass()) {
      parts.addFirst(((BinaryExpression) rest).getRightExpression());
      rest = ((BinaryExpression) rest).getLeftExpression();
    }
    parts.addFirst(rest);
    return List.copyOf(parts);
  }

  /**
   * AND and OR bind most loosely, so a condition that holds one outside any brackets was misread.
   * So was a BETWEEN whose bound is itself a condition.
   */
  private static void vetGrouping(Expression atom) {
    SyntaxTrees.walk(
        atom,
        node -> {
          if (node instanceof AndExpression
              || node instanceof OrExpression
              || (node instanceof Between between
                  && isCondition(between.getBetweenExpressionEnd()))) {
            throw new Uncacheable(
                "it uses syntax that the analysis does not read; more brackets would help");
          }
          return !(node instanceof ParenthesedExpressionList
              || node instanceof Select
              || node instanceof Function
              || node instanceof AnalyticExpression
              || node instanceof CaseExpression
              || node instanceof ArrayConstructor
              || (node instanceof CastExpression cast && cast.keyword != null));
        });
  }

  private static boolean isCondition(Expression expression) {
    return !(expression instanceof ParenthesedExpressionList)
        && (expression instanceof NotExpression
            || expression.getClass().getPackage().equals(Between.class.getPackage()));
  }

  private @Nullable Predicate subquery(Expression test, boolean negated, boolean conjunct) {
    if (test instanceof ExistsExpression exists
        && exists.getRightExpression() instanceof Select select) {
      subqueries.add(
          new Rows.Subquery(
              selects.apply(select, scope).rows(),
              Predicates.TRUE,
              conjunct && negated == exists.isNot()));
      return Predicates.TRUE;
    } else if (test instanceof InExpression in
        && in.getRightExpression() instanceof Select select) {
      return membership(in.getLeftExpression(), select, negated != in.isNot(), conjunct);
    } else if (test instanceof EqualsTo equals
        && equals.getRightExpression() instanceof AnyComparisonExpression any
        && any.getAnyType() != AnyType.ALL) {
      return membership(equals.getLeftExpression(), any.getSelect(), negated, conjunct);
    }
    return null;
  }

  private Predicate membership(Expression value, Select select, boolean negated, boolean conjunct) {
    List<Rows> nested = new ArrayList<>();
    expressions.use(value, scope, nested);
    nested.forEach(rows -> subqueries.add(new Rows.Subquery(rows, Predicates.TRUE, false)));
    Scope.Derived members = selects.apply(select, scope);
    List<Columns.Output> outputs = members.columns().outputs();
    outputs.forEach(sources::read);
    List<Expression> values = row(value);
    List<Predicate> link = new ArrayList<>();
    for (int i = 0;
        i < values.size() && values.size() == outputs.size() && !members.columns().open();
        i++) {
      Field member = outputs.get(i).field();
      Field field = expressions.field(values.get(i), scope);
      Operand constant = expressions.operand(values.get(i));
      // Under NOT IN, a NULL on either side matters to every row.
      if (member != null
          && field != null
          && (!negated || (sources.isNeverNull(member) && sources.isNeverNull(field)))) {
        link.add(new Predicate.CompareFields(field, Operator.EQ, member));
      } else if (member != null && constant != null && !negated) {
        link.add(new Predicate.Compare(Term.of(member), Operator.EQ, constant));
      }
    }
    subqueries.add(new Rows.Subquery(members.rows(), Predicates.and(link), conjunct && !negated));
    return Predicates.TRUE;
  }

  private Predicate atom(Expression test, boolean negated) {
    if (test instanceof ComparisonOperator comparison) {
      Operator operator = Operator.of(comparison.getStringExpression());
      return operator == null
          ? Predicates.TRUE
          : comparison(
              comparison.getLeftExpression(),
              negated ? operator.negated() : operator,
              comparison.getRightExpression(),
              negated);
    } else if (test instanceof Between between && !between.isUsingSymmetric()) {
      boolean inside = negated == between.isNot();
      return connect(
          inside,
          List.of(
              compare(
                  between.getLeftExpression(),
                  inside ? Operator.GE : Operator.LT,
                  between.getBetweenExpressionStart()),
              compare(
                  between.getLeftExpression(),
                  inside ? Operator.LE : Operator.GT,
                  between.getBetweenExpressionEnd())));
    } else if (test instanceof InExpression in
        && in.getRightExpression() instanceof ParenthesedExpressionList<?> list) {
      boolean absent = negated != in.isNot();
      return list(in.getLeftExpression(), absent ? Operator.NE : Operator.EQ, absent, list);
    } else if (test instanceof IsNullExpression isNull) {
      return isNull(
          isNull.getLeftExpression(), negated != (isNull.isNot() || isNull.isUseNotNull()));
    } else if (test instanceof IsDistinctExpression distinct
        && row(distinct.getLeftExpression()).size() == 1) {
      Expression left = distinct.getLeftExpression();
      Expression right = distinct.getRightExpression();
      return negated != distinct.isNot()
          ? Predicates.or(
              compare(left, Operator.EQ, right),
              Predicates.and(isNull(left, false), isNull(right, false)))
          : Predicates.or(
              compare(left, Operator.NE, right),
              Predicates.and(isNull(left, false), isNull(right, true)),
              Predicates.and(isNull(left, true), isNull(right, false)));
    } else if (test instanceof IsBooleanExpression is) {
      return negated == is.isNot()
          ? truth(is.getLeftExpression(), is.isTrue())
          : Predicates.or(
              truth(is.getLeftExpression(), !is.isTrue()), isNull(is.getLeftExpression(), false));
    } else if (test instanceof LikeExpression like) {
      return like(like, negated != like.isNot());
    }
    return truth(test, !negated);
  }

  /** The operator is negated already; negation also turns ANY into ALL and back. */
  private Predicate comparison(
      Expression left, Operator operator, Expression right, boolean negated) {
    if (right instanceof Function call
        && Set.of("any", "some", "all").contains(expressions.nameOf(call))
        && call.getParameters() != null
        && call.getParameters().size() == 1) {
      boolean all = expressions.nameOf(call).equals("all") != negated;
      Expression array = SyntaxTrees.unbracket(call.getParameters().get(0));
      Term term = expressions.term(left, scope);
      if (array instanceof CastExpression cast && term != null && expressions.isTextArray(cast)) {
        array = SyntaxTrees.unbracket(cast.getLeftExpression());
      }
      if (array instanceof ArrayConstructor elements) {
        return list(left, operator, all, elements.getExpressions());
      }
      if (term != null && expressions.operand(array) instanceof Operand.Parameter parameter) {
        expressions.compared(term, array);
        return new Predicate.CompareArray(term, operator, all, parameter);
      }
      return Predicates.TRUE;
    }
    return compareRows(row(left), operator, row(right));
  }

  private Predicate list(
      Expression left, Operator operator, boolean all, List<? extends Expression> items) {
    return items.size() > Predicates.MAX_LIST || !expressions.comparesItemByItem(left, items, scope)
        ? Predicates.TRUE
        : connect(
            all, items.stream().map(item -> compareRows(row(left), operator, row(item))).toList());
  }

  private Predicate compareRows(List<Expression> left, Operator operator, List<Expression> right) {
    int width = left.size();
    if (width != right.size() || width == 0 || width > 16) {
      return Predicates.TRUE;
    }
    Predicate rest = compare(left.get(width - 1), operator, right.get(width - 1));
    for (int i = width - 2; i >= 0; i--) {
      Predicate decided = compare(left.get(i), operator.strict(), right.get(i));
      rest =
          operator.orders()
              ? Predicates.or(
                  decided, Predicates.and(compare(left.get(i), Operator.EQ, right.get(i)), rest))
              : connect(operator == Operator.EQ, List.of(decided, rest));
    }
    return rest;
  }

  private Predicate compare(Expression left, Operator operator, Expression right) {
    Term leftTerm = expressions.term(left, scope);
    Term rightTerm = expressions.term(right, scope);
    if (leftTerm != null && rightTerm != null) {
      return leftTerm.fold() == Term.Fold.NONE && rightTerm.fold() == Term.Fold.NONE
          ? new Predicate.CompareFields(leftTerm.field(), operator, rightTerm.field())
          : Predicates.TRUE;
    } else if (rightTerm != null) {
      return compare(right, operator.mirrored(), left);
    }
    Operand constant = expressions.operand(right);
    if (leftTerm != null && constant != null) {
      expressions.compared(leftTerm, right);
      return new Predicate.Compare(leftTerm, operator, constant);
    }
    // Hibernate writes an empty list as 1=0.
    return constant instanceof Operand.Literal second
            && second.value() instanceof BigDecimal b
            && expressions.operand(left) instanceof Operand.Literal first
            && first.value() instanceof BigDecimal a
            && !operator.holds(a.compareTo(b))
        ? Predicates.FALSE
        : Predicates.TRUE;
  }

  private Predicate isNull(Expression value, boolean negated) {
    Field field = expressions.field(value, scope);
    if (field != null) {
      return new Predicate.IsNull(field, negated);
    }
    Operand constant = expressions.operand(value);
    return constant == null ? Predicates.TRUE : new Predicate.OperandIsNull(constant, negated);
  }

  private Predicate truth(Expression value, boolean wanted) {
    Field field = expressions.field(value, scope);
    return field == null
        ? Predicates.TRUE
        : new Predicate.Compare(Term.of(field), Operator.EQ, new Operand.Literal(wanted));
  }

  private Predicate like(LikeExpression like, boolean negated) {
    Term term = expressions.term(like.getLeftExpression(), scope);
    Operand pattern = expressions.operand(like.getRightExpression());
    Operand escape = like.getEscape() == null ? BACKSLASH : expressions.operand(like.getEscape());
    if (term == null || pattern == null || escape == null) {
      return Predicates.TRUE;
    }
    expressions.compared(term, like.getRightExpression());
    if (like.getLikeKeyWord() == LikeExpression.KeyWord.ILIKE) {
      return new Predicate.Like(
          new Term(term.field(), Term.Fold.LOWER),
          new Operand.Folded(pattern, Term.Fold.LOWER),
          escape,
          negated);
    }
    return like.getLikeKeyWord() == LikeExpression.KeyWord.LIKE
        ? new Predicate.Like(term, pattern, escape, negated)
        : Predicates.TRUE;
  }

  private List<Expression> row(Expression value) {
    Expression bare = SyntaxTrees.unbracket(value);
    if (bare instanceof Function call
        && expressions.nameOf(call).equals("row")
        && call.getParameters() != null) {
      return List.copyOf(call.getParameters());
    }
    return bare instanceof ParenthesedExpressionList<?> list ? List.copyOf(list) : List.of(bare);
  }

  private static Predicate connect(boolean all, List<Predicate> parts) {
    return all ? Predicates.and(parts) : Predicates.or(parts);
  }
}
