package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A task on a thread of its own. Every wait has a bound, so a test fails rather than hangs. */
public final class Background<T> {
  /** For something to happen. */
  static final long AWAIT_SECONDS = 30;

  /** For a task to end or a paused thread to be resumed, either of which can span an await. */
  static final long PATIENCE_SECONDS = 60;

  private final FutureTask<T> task;
  private final Thread thread;

  private Background(Callable<T> work) {
    task = new FutureTask<>(work);
    thread = new Thread(task, "test-background");
    thread.setDaemon(true);
    thread.start();
  }

  public static <T> Background<T> call(Callable<T> work) {
    return new Background<>(work);
  }

  public static Background<Void> run(Runnable work) {
    return new Background<>(
        () -> {
          work.run();
          return null;
        });
  }

  /** For what another thread brings about without a signal. */
  public static void await(String what, BooleanSupplier condition) {
    await(() -> what, condition);
  }

  public static void await(Supplier<String> what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(AWAIT_SECONDS);
    while (!condition.getAsBoolean()) {
      assertThat(deadline - System.nanoTime())
          .as(() -> "time left to wait for: " + what.get())
          .isPositive();
      sleep(1);
    }
  }

  public static void sleep(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  public boolean isDone() {
    return task.isDone();
  }

  public boolean isWaiting() {
    return thread.getState() == Thread.State.TIMED_WAITING;
  }

  public T join() {
    try {
      return task.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw new AssertionError(e.getCause());
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }
}
