package dev.transparentcache.internal.groups;

import dev.transparentcache.internal.jdbc.Ticks;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Which loads the values in one select's results lead to, and for what share of its rows. */
final class Leads<S> {
  private static final int MAX_LEADS = 32;

  /** What an observation counts for against the next. */
  private static final double DECAY = 0.85;

  private static final int SIGHTINGS_TO_LEARN = 2;
  private static final double USUAL_SHARE = 0.5;
  private static final double FORGOTTEN_SHARE = 0.05;
  private static final long PAUSE = Ticks.ofMillis(300_000);

  private final List<Lead<S>> leads = new CopyOnWriteArrayList<>();
  private volatile long pausedUntil;

  /** From one slot of the rows to one load. Its numbers are guarded by its {@link Leads}. */
  static final class Lead<S> {
    final int slot;
    final Follower<S> follower;

    /** The last group that had it found all its entries there already. */
    volatile boolean warm;

    private double offered;
    private double followed;
    private double loads;
    private int sightings;

    private Lead(int slot, Follower<S> follower, int offered) {
      this.slot = slot;
      this.follower = follower;
      this.offered = offered;
    }

    private boolean isUsual() {
      return sightings >= SIGHTINGS_TO_LEARN && followed >= USUAL_SHARE * offered;
    }
  }

  /** A session has begun to read its results. */
  synchronized void beginObservation() {
    leads.removeIf(
        lead ->
            lead.followed < FORGOTTEN_SHARE * lead.offered || !lead.follower.plan().isCurrent());
    for (Lead<S> lead : leads) {
      lead.offered *= DECAY;
      lead.followed *= DECAY;
      lead.loads *= DECAY;
    }
  }

  synchronized void noteOffered(int rows) {
    leads.forEach(lead -> lead.offered += rows);
  }

  @Nullable Lead<S> find(int slot, Follower<S> follower) {
    for (Lead<S> lead : leads) {
      if (lead.slot == slot && lead.follower.equals(follower)) {
        return lead;
      }
    }
    return null;
  }

  /** Null if there is no room. So many rows have been offered in the observation that found it. */
  synchronized @Nullable Lead<S> findOrAdd(int slot, Follower<S> follower, int offered) {
    Lead<S> lead = find(slot, follower);
    if (lead == null && leads.size() < MAX_LEADS) {
      lead = new Lead<>(slot, follower, offered);
      leads.add(lead);
    }
    return lead;
  }

  /** One load has run for a value that so many rows had. */
  synchronized void noteFollowed(Lead<S> lead, int rows, boolean firstInObservation) {
    lead.followed += rows;
    lead.loads++;
    lead.sightings = Math.min(lead.sightings + (firstInObservation ? 1 : 0), SIGHTINGS_TO_LEARN);
  }

  /** How many loads it explains of late, or 0 unless it is usual. */
  synchronized double weightOf(Lead<S> lead) {
    return lead.isUsual() ? lead.loads : 0;
  }

  /** The weightiest first. */
  List<Lead<S>> usual() {
    if (leads.isEmpty() || Ticks.now() < pausedUntil) {
      return List.of();
    }
    synchronized (this) {
      return leads.stream()
          .filter(Lead::isUsual)
          .sorted(Comparator.comparingDouble(lead -> -lead.loads))
          .toList();
    }
  }

  /** Its group could not be fetched. */
  void pause() {
    pausedUntil = Ticks.now() + PAUSE;
  }
}
