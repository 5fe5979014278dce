package dev.transparentcache.internal.lifetimes;

import dev.transparentcache.internal.computed.Reads;
import dev.transparentcache.internal.jdbc.Ticks;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * The responses that others have been allowed to keep, and those of them that have changed before
 * their time was up. Times are in {@link Ticks}.
 */
public final class Leases {
  private static final int MAX_ADDRESSES = 100_000;

  private static final int MAX_DEPENDENCIES = 1_000_000;

  /** A lifetime begins only when the response arrives. */
  private static final long TRANSIT = Ticks.ofMillis(5000);

  private final BiConsumer<Address, Long> onChange;

  // Guarded by this.
  private final Estimator estimator;
  private final ChangeRates rates = new ChangeRates();
  private final Map<Version, Lease> granted = new HashMap<>();
  private final Map<String, Long> staleUntil = new HashMap<>();

  private long dependencies;

  private record Version(Address address, Reads reads) {}

  private record Lease(double estimate, long until) {}

  /** The listener is told of each change, with the moment up to which copies may be about. */
  public Leases(Duration longest, BiConsumer<Address, Long> onChange) {
    this.estimator = new Estimator((double) longest.toSeconds(), MAX_ADDRESSES);
    this.onChange = onChange;
  }

  /** The seconds for which the response may be kept, or 0. */
  public synchronized long grant(Address address, Reads reads) {
    Version version = new Version(address, reads);
    Lease last = granted.get(version);
    // Checked under the lock: a change that the last review has found is then found here too.
    if (!reads.hold()
        || (last == null
            && (granted.size() + staleUntil.size() >= MAX_ADDRESSES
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
    granted.put(
        version,
        new Lease(
            estimate,
            Math.max(
                last == null ? 0 : last.until(),
                now + TimeUnit.SECONDS.toNanos(seconds) + TRANSIT)));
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
      if (blind || !version.reads().hold()) {
        all.remove();
        dependencies -= version.reads().size();
        estimator.observe(
            version.address().target(),
            lease.estimate(),
            (double) (now - version.reads().madeAt()) / 1e9);
        if (lease.until() > now) {
          staleUntil.merge(version.address().target(), lease.until(), Math::max);
          onChange.accept(version.address(), lease.until());
        }
      }
    }
    staleUntil.values().removeIf(until -> until <= now);
    StaleFilter filter = new StaleFilter();
    staleUntil.keySet().forEach(filter::add);
    return filter;
  }
}
