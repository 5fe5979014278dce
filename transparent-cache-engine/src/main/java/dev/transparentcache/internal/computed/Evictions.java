package dev.transparentcache.internal.computed;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The application's own evictions. They also reach a value that is being computed, or is part of
 * another.
 */
final class Evictions {
  private static final int STRIPES = 1 << 14;

  private final AtomicLongArray counts = new AtomicLongArray(STRIPES);

  /** Ends at the next eviction of the subject, or of the few that share its stripe. */
  Dependency watch(Object subject) {
    int stripe = stripe(subject);
    return new Unevicted(counts, stripe, counts.get(stripe));
  }

  void evict(Object subject) {
    counts.incrementAndGet(stripe(subject));
  }

  private static int stripe(Object subject) {
    return (subject.hashCode() * 0x9E3779B1) >>> Integer.numberOfLeadingZeros(STRIPES - 1);
  }

  private record Unevicted(AtomicLongArray counts, int stripe, long count) implements Dependency {
    @Override
    public boolean holds() {
      return counts.get(stripe) == count;
    }
  }
}
