package dev.transparentcache.internal.lifetimes;

import dev.transparentcache.internal.computed.Reads;
import dev.transparentcache.internal.jdbc.Ticks;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * The responses that others have been allowed to keep, and those of them that have changed before
 * their time was up. Times are in {@link Ticks}.
 */
public final class Leases {
  private static final int MAX_RESPONSES = 100_000;

  private static final int MAX_DEPENDENCIES = 1_000_000;

  /** A lifetime begins only when the response arrives. */
  private static final long TRANSIT = Ticks.ofMillis(5000);

  private final BiConsumer<Address, Long> onChange;

  // Guarded by this.
  private final Estimator estimator;
  private final ChangeRates rates = new ChangeRates();
  private final Map<Version, Lease> granted = new HashMap<>();
  private final Map<Copy, Long> staleUntil = new HashMap<>();

  private long dependencies;

  private record Copy(Address address, String edition) {}

  private record Version(Copy copy, Reads reads) {}

  private record Lease(double estimate, long until) {}

  /** The listener is told of each change, with the moment up to which copies may be about. */
  public Leases(Duration longest, BiConsumer<Address, Long> onChange) {
    this.estimator = new Estimator((double) longest.toSeconds(), MAX_RESPONSES);
    this.onChange = onChange;
  }

  /**
   * The seconds for which the response may be kept, or 0. Earlier copies of its edition are right
   * again, and are watched with it.
   *
   * @param edition the same only for equal responses to equal requests
   */
  public synchronized long grant(Address address, String edition, Reads reads) {
    Version version = new Version(new Copy(address, edition), reads);
    Lease last = granted.get(version);
    // Checked under the lock: a change that the last review has found is then found here too.
    if (!reads.hold()
        || (last == null
            && (granted.size() + staleUntil.size() >= MAX_RESPONSES
                || dependencies >= MAX_DEPENDENCIES
                || address.uri() == null))) {
      return 0;
    }
    dependencies += last == null ? reads.size() : 0;
    long now = Ticks.now();
    double estimate =
        last != null
            ? last.estimate()
            : estimator.lifetime(address.target(), () -> rates.of(reads.entries()));
    long seconds =
        Math.max(
            0, Math.min((long) estimate, TimeUnit.NANOSECONDS.toSeconds(reads.expiresAt() - now)));
    long until = now + TimeUnit.SECONDS.toNanos(seconds) + TRANSIT;
    until = Math.max(until, last == null ? 0 : last.until());
    until = Math.max(until, Objects.requireNonNullElse(staleUntil.remove(version.copy()), 0L));
    granted.put(version, new Lease(estimate, until));
    return seconds;
  }

  public synchronized boolean isEmpty() {
    return granted.isEmpty() && staleUntil.isEmpty();
  }

  /**
   * Finds the responses that have changed, and returns all that may still be about in an old form.
   * One is watched beyond its lease, since only that shows a lifetime to be too short.
   *
   * @param blind changes cannot be told, so all count as changed
   */
  synchronized StaleFilter review(boolean blind) {
    long now = Ticks.now();
    for (Iterator<Map.Entry<Version, Lease>> all = granted.entrySet().iterator(); all.hasNext(); ) {
      Map.Entry<Version, Lease> next = all.next();
      Version version = next.getKey();
      Lease lease = next.getValue();
      Address address = version.copy().address();
      if (blind || !version.reads().hold()) {
        all.remove();
        dependencies -= version.reads().size();
        estimator.observe(
            address.target(), lease.estimate(), (double) (now - version.reads().madeAt()) / 1e9);
        if (lease.until() > now) {
          staleUntil.merge(version.copy(), lease.until(), Math::max);
          onChange.accept(address, lease.until());
        }
      }
    }
    staleUntil.values().removeIf(until -> until <= now);
    StaleFilter filter = new StaleFilter();
    staleUntil.keySet().forEach(copy -> filter.add(copy.address().target()));
    return filter;
  }
}
