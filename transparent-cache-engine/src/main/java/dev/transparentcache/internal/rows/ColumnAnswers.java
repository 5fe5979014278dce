package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.jdbc.Proxies;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What the driver has said of a result's columns: their number, names and types. Only what was
 * asked is kept, since some answers cost the driver a query.
 */
public final class ColumnAnswers {
  private final Map<List<Object>, Object> answers = new ConcurrentHashMap<>();

  /** The question has not been asked of a real result yet. */
  public static final class Unanswered extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unanswered() {
      super(null, null, false, false);
    }
  }

  /** A result without rows that repeats the answers, or throws {@link Unanswered}. */
  public ResultSet replay() {
    InvocationHandler repeat =
        (proxy, method, arguments) -> {
          Object answer = answers.get(question(method, arguments));
          if (answer == null) {
            throw new Unanswered();
          }
          return answer;
        };
    return Proxies.of(
        ResultSet.class,
        (proxy, method, arguments) ->
            method.getName().equals("getMetaData")
                ? Proxies.of(ResultSetMetaData.class, repeat)
                : repeat.invoke(proxy, method, arguments));
  }

  public void addAll(ColumnAnswers more) {
    answers.putAll(more.answers);
  }

  /** As plain values, which {@link #addCopy} takes. */
  public List<Object> copy() {
    return answers.entrySet().stream()
        .<Object>map(answer -> List.of(answer.getKey(), answer.getValue()))
        .toList();
  }

  public void addCopy(List<?> copy) {
    for (Object each : copy) {
      List<?> answer = (List<?>) each;
      answers.put(List.copyOf((List<?>) answer.get(0)), answer.get(1));
    }
  }

  public boolean isEmpty() {
    return answers.isEmpty();
  }

  ResultSetMetaData recording(ResultSetMetaData driver) {
    return Proxies.of(
        ResultSetMetaData.class, (proxy, method, arguments) -> ask(driver, method, arguments));
  }

  @Nullable Object ask(Object driver, Method method, @Nullable Object @Nullable [] arguments)
      throws Throwable {
    Object answer = Proxies.forward(driver, method, arguments);
    if (answer instanceof String || answer instanceof Integer || answer instanceof Boolean) {
      answers.put(question(method, arguments), answer);
    }
    return answer;
  }

  private static List<Object> question(Method method, @Nullable Object @Nullable [] arguments) {
    return List.of(method.getName(), arguments == null ? "" : String.valueOf(arguments[0]));
  }
}
