package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.report.Totals;
import org.jspecify.annotations.Nullable;

/** Notices a cache that works but serves nothing, and finds the reason. */
public final class Usefulness {
  private static final int FEWEST_SELECTS = 20;

  /** After a hit, a shorter drought is ordinary: one batch job makes one. */
  private static final long SHORTEST_DROUGHT = Ticks.ofMillis(60_000);

  private final Shapes shapes;

  // Guarded by this: the totals when a new hit was last noticed, and that moment.
  private Totals atLastHit;
  private long lastHitAt;

  /** With {@code fills}, some selects do try to be cached. */
  public record Drought(String reason, boolean fills) {}

  public Usefulness(Shapes shapes) {
    this.shapes = shapes;
    this.atLastHit = shapes.totals();
  }

  /** Null while there are hits, or too few selects to tell. */
  public synchronized @Nullable Drought drought() {
    Totals now = shapes.totals();
    if (now.hits() > atLastHit.hits()) {
      restart();
    }
    long misses = now.misses() - atLastHit.misses();
    long selects = misses + now.bypasses() - atLastHit.bypasses();
    if (selects < FEWEST_SELECTS
        || (now.hits() > 0 && Ticks.now() - lastHitAt < SHORTEST_DROUGHT)) {
      return null;
    }
    return new Drought(
        "none of the last "
            + selects
            + " selects was a hit, mostly because "
            + shapes
                .commonestObstacle()
                .orElse("their values did not repeat while their rows stayed the same"),
        misses > 0);
  }

  /** Forgets the selects so far, as when they ran while the cache was not working. */
  public synchronized void restart() {
    atLastHit = shapes.totals();
    lastHitAt = Ticks.now();
  }
}
