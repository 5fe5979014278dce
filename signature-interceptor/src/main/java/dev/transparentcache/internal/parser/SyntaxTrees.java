package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.signature.Uncacheable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.parser.CCJSqlParser;
import net.sf.jsqlparser.parser.StringProvider;
import net.sf.jsqlparser.statement.Statement;
import net.sf.jsqlparser.statement.select.Select;
import org.jspecify.annotations.Nullable;

/** Runs JSqlParser, and walks its trees without knowing every kind of node. */
final class SyntaxTrees {
  private static final long MAX_PARSE_SECONDS = 2;
  private static final long STACK_BYTES = 4L << 20;

  private static final ClassValue<List<Method>> GETTERS =
      new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> type) {
          return Arrays.stream(type.getMethods())
              .filter(
                  method ->
                      method.getName().startsWith("get")
                          && method.getParameterCount() == 0
                          && !Modifier.isStatic(method.getModifiers()))
              .filter(
                  method ->
                      isNode(method.getDeclaringClass())
                          && !method.getReturnType().isPrimitive()
                          && method.getReturnType() != String.class)
              .filter(method -> !method.getName().equals("getParent"))
              .sorted(Comparator.comparing(Method::getName))
              .toList();
        }
      };

  private SyntaxTrees() {}

  /** Parses on a thread of its own, since backtracking can take very long and recurses deeply. */
  static Select parse(String sql) {
    CCJSqlParser parser = new CCJSqlParser(new StringProvider(sql));
    FutureTask<Statement> parsing = new FutureTask<>(parser::Statement);
    Thread thread = new Thread(null, parsing, "transparent-cache-parser", STACK_BYTES);
    thread.setDaemon(true);
    thread.start();
    try {
      if (parsing.get(MAX_PARSE_SECONDS, TimeUnit.SECONDS) instanceof Select select
          && parser.getToken(1).kind == 0) {
        return select;
      }
      throw new Uncacheable("it is not a single SELECT");
    } catch (ExecutionException e) {
      throw QueryParser.unreadSyntax();
    } catch (TimeoutException e) {
      throw new Uncacheable("parsing it took more than " + MAX_PARSE_SECONDS + " seconds");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while parsing");
    } finally {
      parser.interrupted = true;
    }
  }

  /** Visits a node and all below it, once each. The visitor says whether to go below a node. */
  static void walk(@Nullable Object root, java.util.function.Predicate<Object> visitor) {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<@Nullable Object> open = new ArrayList<>();
    open.add(root);
    while (!open.isEmpty()) {
      Object node = open.remove(open.size() - 1);
      if (node == null || !seen.add(node)) {
        continue;
      }
      if (node instanceof Collection<?> items) {
        if (!isNode(node.getClass()) || visitor.test(node)) {
          open.addAll(items);
        }
      } else if (node instanceof Map.Entry<?, ?> entry) {
        open.add(entry.getKey());
        open.add(entry.getValue());
      } else if (isNode(node.getClass()) && visitor.test(node)) {
        GETTERS.get(node.getClass()).forEach(getter -> open.add(call(getter, node)));
      }
    }
  }

  /** Whether such a node is in the tree, outside subqueries. */
  static boolean contains(@Nullable Object root, java.util.function.Predicate<Object> wanted) {
    boolean[] found = {false};
    walk(
        root,
        node -> {
          found[0] |= wanted.test(node);
          return !found[0] && !(node instanceof Select);
        });
    return found[0];
  }

  static Expression unbracket(Expression expression) {
    Expression inner = expression;
    while (inner instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
      inner = list.get(0);
    }
    return inner;
  }

  private static boolean isNode(Class<?> type) {
    return type.getName().startsWith("net.sf.jsqlparser.")
        && !type.getName().startsWith("net.sf.jsqlparser.parser.")
        && !Enum.class.isAssignableFrom(type);
  }

  private static @Nullable Object call(Method getter, Object node) {
    try {
      return getter.invoke(node);
    } catch (ReflectiveOperationException e) {
      // A convenience getter that does not fit this node. The token checks catch what it may hide.
      return null;
    }
  }
}
