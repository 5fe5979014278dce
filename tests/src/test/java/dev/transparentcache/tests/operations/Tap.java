package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;

/** Sits between the cache and its pool, to count statements and to hold them at chosen moments. */
final class Tap {
  static final String DRAIN = "drain_log";
  static final String COMMIT = "Connection.commit";
  static final String FEED_THREAD = "transparent-cache-feed";

  private final List<String> executed = new CopyOnWriteArrayList<>();
  private final List<Hold> holds = new CopyOnWriteArrayList<>();
  private final AtomicInteger refusals = new AtomicInteger();
  private volatile boolean starving;

  /** Keeps one thread between the server's answer and its caller. */
  static final class Hold implements AutoCloseable {
    private final String fragment;
    private final CountDownLatch reached = new CountDownLatch(1);
    private final CountDownLatch released = new CountDownLatch(1);

    private Hold(String fragment) {
      this.fragment = fragment;
    }

    void awaitReached() throws InterruptedException {
      assertThat(reached.await(30, TimeUnit.SECONDS)).as("reached %s", fragment).isTrue();
    }

    @Override
    public void close() {
      released.countDown();
    }
  }

  Hold holdAfter(String fragment) {
    Hold hold = new Hold(fragment);
    holds.add(hold);
    return hold;
  }

  long count(String fragment) {
    return executed.stream().filter(sql -> sql.contains(fragment)).count();
  }

  /** From its return on the background thread gets no connection, so only callers drain. */
  void starveFeed(App app) {
    int before = refusals.get();
    starving = true;
    app.cache().awaitCommits(Duration.ZERO);
    await("the background thread to ask for a connection", () -> refusals.get() > before);
  }

  DataSource wrap(DataSource source) {
    return proxy(
        DataSource.class,
        (self, method, arguments) -> {
          if (starving && Thread.currentThread().getName().equals(FEED_THREAD)) {
            refusals.incrementAndGet();
            throw new SQLTransientConnectionException("The pool is exhausted");
          }
          Object result = forward(source, method, arguments);
          return result instanceof Connection connection ? wrap(connection) : result;
        });
  }

  private Connection wrap(Connection connection) {
    return proxy(
        Connection.class,
        (self, method, arguments) -> {
          Object result = forward(connection, method, arguments);
          if (method.getName().equals("commit")) {
            answered(COMMIT);
          }
          return method.getName().equals("prepareStatement")
              ? wrap((PreparedStatement) result, (String) arguments[0])
              : result;
        });
  }

  private PreparedStatement wrap(PreparedStatement statement, String sql) {
    return proxy(
        PreparedStatement.class,
        (self, method, arguments) -> {
          Object result = forward(statement, method, arguments);
          if (method.getName().startsWith("execute")) {
            answered(sql);
          }
          return result;
        });
  }

  private void answered(String sql) throws InterruptedException {
    executed.add(sql);
    for (Hold hold : List.copyOf(holds)) {
      if (sql.contains(hold.fragment) && holds.remove(hold)) {
        hold.reached.countDown();
        hold.released.await();
      }
    }
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(
        Proxy.newProxyInstance(
            Tap.class.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) ->
                method.getName().equals("equals")
                    ? System.identityHashCode(self) == System.identityHashCode(arguments[0])
                    : handler.invoke(self, method, arguments)));
  }

  private static Object forward(Object target, Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
