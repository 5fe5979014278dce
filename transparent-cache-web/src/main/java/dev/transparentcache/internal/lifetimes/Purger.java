package dev.transparentcache.internal.lifetimes;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.report.Logging;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Tells the proxies of changes, each on a thread of its own, until it has answered or the copies
 * have expired.
 */
public final class Purger {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);
  private static final int MAX_WAITING = 200_000;
  private static final long FIRST_PAUSE = Ticks.ofMillis(250);
  private static final long LONGEST_PAUSE = Ticks.ofMillis(5000);

  /** A response that was on its way to the proxy may be stored just after its purge. */
  private static final long REPEAT_AFTER = Ticks.ofMillis(2000);

  private final List<Proxy> proxies;
  private final Duration longest;

  /** With no address, it is for every response that any node has given a lifetime. */
  private record Purge(
      @Nullable Address address, long dueAt, long pause, long until, boolean repeats)
      implements Delayed {
    @Override
    public long getDelay(TimeUnit unit) {
      return unit.convert(dueAt - Ticks.now(), TimeUnit.NANOSECONDS);
    }

    @Override
    public int compareTo(Delayed other) {
      return Long.compare(dueAt, ((Purge) other).dueAt);
    }
  }

  /**
   * It begins with a ban, since a node that crashed before this one has left copies that nobody
   * watches.
   */
  public Purger(List<URI> addresses, Duration longest) {
    this.longest = longest;
    this.proxies = addresses.stream().map(Proxy::new).toList();
    for (Proxy proxy : proxies) {
      proxy.banAll();
      proxy.thread.start();
    }
  }

  public void purge(Address address, long until) {
    for (Proxy proxy : proxies) {
      if (proxy.waiting.size() >= MAX_WAITING) {
        proxy.waiting.clear();
        proxy.banAll();
      }
      proxy.waiting.add(new Purge(address, Ticks.now(), FIRST_PAUSE, until, true));
    }
  }

  /** With {@code bans}, the proxies drop what nobody will watch any more. */
  public void close(boolean bans) {
    for (Proxy proxy : proxies) {
      proxy.thread.interrupt();
      try {
        if (bans) {
          proxy.send(null);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private final class Proxy {
    private final URI uri;
    private final HttpClient client;
    private final DelayQueue<Purge> waiting = new DelayQueue<>();
    private final Thread thread = new Thread(this::run, "transparent-cache-purges");
    private boolean warned;

    Proxy(URI uri) {
      this.uri = uri;
      // Every request goes to the proxy, and names the response's own host only in its first line
      // and Host.
      this.client =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .proxy(
                  ProxySelector.of(
                      InetSocketAddress.createUnresolved(
                          uri.getHost(), uri.getPort() < 0 ? 80 : uri.getPort())))
              .connectTimeout(TIMEOUT)
              .build();
      thread.setDaemon(true);
    }

    void banAll() {
      waiting.add(
          new Purge(null, Ticks.now(), FIRST_PAUSE, Ticks.now() + longest.toNanos(), false));
    }

    private void run() {
      try {
        while (true) {
          Purge purge = waiting.take();
          boolean needed = Ticks.now() < purge.until();
          if (needed && !send(purge.address())) {
            waiting.add(
                new Purge(
                    purge.address(),
                    Ticks.now() + purge.pause(),
                    Math.min(2 * purge.pause(), LONGEST_PAUSE),
                    purge.until(),
                    purge.repeats()));
          } else if (needed && purge.repeats()) {
            waiting.add(
                new Purge(
                    purge.address(),
                    Ticks.now() + REPEAT_AFTER,
                    FIRST_PAUSE,
                    purge.until(),
                    false));
          }
        }
      } catch (InterruptedException closed) {
        // The ban at closing stands for what is left.
      }
    }

    private synchronized boolean send(@Nullable Address address) throws InterruptedException {
      String failure;
      try {
        int status =
            client
                .send(
                    HttpRequest.newBuilder(
                            address == null
                                ? uri.resolve("/")
                                : Objects.requireNonNull(address.uri()))
                        .method(
                            address == null ? "BAN" : "PURGE", HttpRequest.BodyPublishers.noBody())
                        .timeout(TIMEOUT)
                        .build(),
                    HttpResponse.BodyHandlers.discarding())
                .statusCode();
        // Some proxies answer 404 or 412 for what they do not hold.
        failure =
            status / 100 == 2 || (address != null && (status == 404 || status == 412))
                ? null
                : "status " + status;
      } catch (IOException | RuntimeException e) {
        failure = e.getClass().getSimpleName();
      }
      if (failure != null && !warned) {
        Logging.warn(
            "Transparent Cache cannot purge "
                + uri
                + ", which may serve outdated responses, and keeps trying: "
                + failure);
      }
      warned = failure != null;
      return failure == null;
    }
  }
}
