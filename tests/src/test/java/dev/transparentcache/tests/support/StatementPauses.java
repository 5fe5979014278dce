package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLTransientConnectionException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import javax.sql.DataSource;

/** Wraps a DataSource so that a test can count its calls and stop a thread at any of them. */
public final class StatementPauses {
  /** Stands for the SQL of a call that has none. */
  public static final String COMMIT = "commit()";

  public static final String CHECKOUT = "getConnection()";

  /** Part of the SQL that drains the log. */
  public static final String DRAIN = "drain_log(";

  /** Part of the SQL of a drain that checks the catalog in full. */
  public static final String CHECK = "check_catalog(?, ?::bigint[]::oid[], ?::text[]::name[])";

  public static final String FEED_THREAD = "transparent-cache-feed";

  private final List<Pause> pauses = new CopyOnWriteArrayList<>();
  private final Queue<String> applicationCalls = new ConcurrentLinkedQueue<>();
  private final Queue<String> succeededCalls = new ConcurrentLinkedQueue<>();
  private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
  private final AtomicInteger refusals = new AtomicInteger();
  private volatile boolean starving;

  /** Stops the first thread that gets there, until it is closed. */
  public final class Pause implements AutoCloseable {
    private final boolean after;
    private final Predicate<String> where;
    private final CountDownLatch reached = new CountDownLatch(1);
    private final CountDownLatch resumed = new CountDownLatch(1);

    private Pause(boolean after, Predicate<String> where) {
      this.after = after;
      this.where = where;
    }

    public Pause awaitReached() {
      await(reached, Background.AWAIT_SECONDS);
      return this;
    }

    /** Runs the task up to this pause, then the interruption, then the rest of the task. */
    public <T> T interrupt(Callable<T> task, Runnable interruption) {
      Background<T> running = Background.call(task);
      try {
        awaitReached();
        interruption.run();
      } finally {
        close();
      }
      return running.join();
    }

    @Override
    public void close() {
      pauses.remove(this);
      resumed.countDown();
    }
  }

  public Pause before(String sqlPart) {
    return add(false, sql -> sql.contains(sqlPart));
  }

  public Pause before(String sqlPart, int occurrence) {
    AtomicInteger seen = new AtomicInteger();
    return add(false, sql -> sql.contains(sqlPart) && seen.incrementAndGet() == occurrence);
  }

  public Pause after(String sqlPart) {
    return add(true, sql -> sql.contains(sqlPart));
  }

  /** Stops the cache's own thread, so that only the test's threads drain. */
  public Pause holdFeed(App app) {
    Pause pause = add(false, sql -> sql.equals(CHECKOUT) && isFeed());
    app.cache().awaitCommits(Duration.ZERO);
    return pause.awaitReached();
  }

  /** From its return on the cache's own thread gets no connection, so only callers drain. */
  public void starveFeed(App app) {
    int before = refusals.get();
    starving = true;
    app.cache().awaitCommits(Duration.ZERO);
    Background.await("the cache's thread to ask for a connection", () -> refusals.get() > before);
  }

  /** Counts calls as they begin, and leaves out those of the cache's own thread. */
  public long count(String sqlPart) {
    return applicationCalls.stream().filter(sql -> sql.contains(sqlPart)).count();
  }

  /** Counts calls once they have succeeded, on every thread. */
  public long countSucceeded(String sqlPart) {
    return succeededCalls.stream().filter(sql -> sql.contains(sqlPart)).count();
  }

  /** What calls have thrown, on every thread. */
  public List<Throwable> failures() {
    return List.copyOf(failures);
  }

  public void resetCounts() {
    succeededCalls.clear();
    applicationCalls.clear();
  }

  public DataSource wrap(DataSource source) {
    return (DataSource) wrap(DataSource.class, source, "");
  }

  private Pause add(boolean after, Predicate<String> where) {
    Pause pause = new Pause(after, where);
    pauses.add(pause);
    return pause;
  }

  private Object wrap(Class<?> type, Object target, String prepared) {
    return Proxy.newProxyInstance(
        getClass().getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, arguments) -> {
          if (starving && type == DataSource.class && isFeed()) {
            refusals.incrementAndGet();
            throw new SQLTransientConnectionException("The pool is exhausted");
          }
          String name = method.getName();
          String sql = arguments != null && arguments[0] instanceof String text ? text : prepared;
          String call = name.startsWith("execute") ? sql : name + "()";
          boolean notable =
              name.startsWith("execute")
                  || call.equals(COMMIT)
                  || (call.equals(CHECKOUT) && type == DataSource.class);
          if (notable) {
            if (!isFeed()) {
              applicationCalls.add(call);
            }
            pass(false, call);
          }
          Object result;
          try {
            result =
                name.equals("equals") ? proxy == arguments[0] : method.invoke(target, arguments);
          } catch (InvocationTargetException e) {
            failures.add(e.getCause());
            throw e.getCause();
          }
          if (notable) {
            succeededCalls.add(call);
            pass(true, call);
          }
          Class<?> returned = method.getReturnType();
          return returned == Connection.class || Statement.class.isAssignableFrom(returned)
              ? wrap(returned, result, sql)
              : result;
        });
  }

  @SuppressWarnings("ModifyCollectionInEnhancedForLoop") // a concurrent collection
  private void pass(boolean after, String call) {
    for (Pause pause : pauses) {
      if (pause.after == after && pause.where.test(call) && pauses.remove(pause)) {
        pause.reached.countDown();
        await(pause.resumed, Background.PATIENCE_SECONDS);
      }
    }
  }

  private static boolean isFeed() {
    return Thread.currentThread().getName().startsWith(FEED_THREAD);
  }

  private static void await(CountDownLatch latch, long seconds) {
    try {
      assertThat(latch.await(seconds, TimeUnit.SECONDS)).as("the other thread got there").isTrue();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
