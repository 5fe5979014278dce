package dev.transparentcache.internal.store;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Lets one of many simultaneous misses on a key run the query, while the others wait a little. */
public final class Flights {
  public static final long MAX_WAIT_MILLIS = 2000;

  private final Map<Object, Flight> underWay = new ConcurrentHashMap<>();

  public final class Flight {
    private final Object key;
    private final CountDownLatch landed = new CountDownLatch(1);

    private Flight(Object key) {
      this.key = key;
    }

    public void land() {
      underWay.remove(key, this);
      landed.countDown();
    }
  }

  /** A flight for the caller to land, or null after waiting for someone else's. */
  public @Nullable Flight leadOrFollow(Object key) {
    return leadOrFollow(key, MAX_WAIT_MILLIS);
  }

  public @Nullable Flight leadOrFollow(Object key, long maxWaitMillis) {
    Flight own = new Flight(key);
    Flight other = underWay.putIfAbsent(key, own);
    if (other == null) {
      return own;
    }
    try {
      if (!other.landed.await(maxWaitMillis, TimeUnit.MILLISECONDS)) {
        // Nobody else should wait for a leader that is this slow.
        underWay.remove(key, other);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return null;
  }
}
