package dev.transparentcache.internal.redis.client;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.report.Logging;
import io.lettuce.core.RedisException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Redis, behind a breaker. After one failure no caller waits for it again until the background
 * thread has seen it answer in time.
 */
public final class Redis implements AutoCloseable {
  private static final long FIRST_PAUSE = Ticks.ofMillis(100);
  private static final long LONGEST_PAUSE = Ticks.ofMillis(5000);
  private static final long PROBE_INTERVAL = Ticks.ofMillis(1000);
  private static final String STARTING = "it is starting";

  private final Address address;
  private final Duration timeout;
  private final Runnable onFailure;

  /** Null while Redis may be used. */
  private final AtomicReference<@Nullable String> problem = new AtomicReference<>(STARTING);

  private volatile @Nullable RedisConnection connection;

  /** Its updates race. */
  private volatile long trip;

  // Used by the background thread alone.
  private @Nullable Connector connector;
  private long pause = FIRST_PAUSE;
  private long probeAt;
  private long upSince;
  private boolean warned;

  /** A call has failed or was not made. */
  public static final class Unavailable extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unavailable() {
      super(null, null, false, false);
    }
  }

  public Redis(Address address, Duration timeout, Runnable onFailure) {
    this.address = address;
    this.timeout = timeout;
    this.onFailure = onFailure;
  }

  public boolean isUp() {
    return problem.get() == null;
  }

  /** Why it is not asked at present, or null. */
  public @Nullable String problem() {
    return problem.get();
  }

  /** What a call takes, in nanoseconds. */
  public long trip() {
    return trip;
  }

  /** For a thread of the application. Throws {@link Unavailable}. */
  public <T> T ask(Function<Commands, CompletableFuture<T>> call) {
    long start = Ticks.now();
    T answer = send(call, timeout);
    noteTrip(Ticks.now() - start);
    return answer;
  }

  /** For the background thread. Throws {@link Unavailable}. */
  public <T> T work(Function<Commands, CompletableFuture<T>> call) {
    return send(call, timeout.plus(RedisConnection.PATIENCE));
  }

  public static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> answers) {
    return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> answers.stream().map(CompletableFuture::join).toList());
  }

  /** For the background thread. Connects or probes if that is due, and returns when it next is. */
  public long maintain() {
    long now = Ticks.now();
    if (upSince != 0 && !isUp()) {
      // A Redis that fails again and again is left alone for longer each time.
      pause = now - upSince > LONGEST_PAUSE ? FIRST_PAUSE : Math.min(2 * pause, LONGEST_PAUSE);
      upSince = 0;
      probeAt = now + pause;
    } else if (now >= probeAt) {
      String failure = probe();
      if (failure == null) {
        recovered();
      } else {
        failed(failure);
      }
    }
    return probeAt;
  }

  @Override
  public void close() {
    problem.set("it is closed");
    disconnect();
    if (connector != null) {
      connector.close();
    }
  }

  /**
   * Settles at the lower quartile, since a select's cost is taken from its quicker runs too. One
   * slow trip hardly moves it.
   */
  private void noteTrip(long nanos) {
    long known = trip;
    trip =
        known == 0
            ? nanos
            : nanos < known ? Math.max(nanos, known - known / 16) : known + known / 48;
  }

  private <T> T send(Function<Commands, CompletableFuture<T>> call, Duration wait) {
    RedisConnection open = connection;
    if (open != null && isUp()) {
      try {
        return call.apply(open.commands()).get(wait.toNanos(), TimeUnit.NANOSECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (ExecutionException | TimeoutException | RedisException | CancellationException e) {
        problem.compareAndSet(null, Failures.describe(e));
        onFailure.run();
      }
    }
    throw new Unavailable();
  }

  /** Null if all is well. It writes, so that a replica or a full server shows too. */
  private @Nullable String probe() {
    long patience = timeout.plus(RedisConnection.PATIENCE).toNanos();
    try {
      RedisConnection open = connection != null ? connection : connect();
      open.commands()
          .set("tc" + Realm.VERSION + ":probe", new byte[0], Duration.ofSeconds(10))
          .get(patience, TimeUnit.NANOSECONDS);
      long start = Ticks.now();
      open.pingAll().get(patience, TimeUnit.NANOSECONDS);
      long took = Ticks.now() - start;
      if (!isUp() && took > timeout.toNanos()) {
        return "no answer in time";
      }
      noteTrip(took);
      return null;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return "it is closed";
    } catch (ExecutionException | TimeoutException | RuntimeException e) {
      disconnect();
      return Failures.describe(e);
    }
  }

  private RedisConnection connect() {
    if (connector == null) {
      connector = new Connector(address);
    }
    RedisConnection open = connector.open();
    connection = open;
    return open;
  }

  private void disconnect() {
    RedisConnection open = connection;
    connection = null;
    if (open != null) {
      open.close();
    }
  }

  private void recovered() {
    if (upSince == 0) {
      upSince = Ticks.now();
      problem.set(null);
    }
    if (warned) {
      Logging.info("Transparent Cache is sharing results through Redis again");
    }
    warned = false;
    probeAt = Ticks.now() + PROBE_INTERVAL;
  }

  private void failed(String failure) {
    problem.set(failure);
    upSince = 0;
    if (!warned) {
      Logging.warn(
          "Transparent Cache cannot use Redis, which costs only hits, and keeps trying: "
              + failure);
    }
    warned = true;
    probeAt = Ticks.now() + pause;
    pause = Math.min(2 * pause, LONGEST_PAUSE);
  }
}
