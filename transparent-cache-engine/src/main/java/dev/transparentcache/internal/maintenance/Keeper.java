package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.incremental.Recipe;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.report.UpkeepReport;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.TableWatch;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Chooses for one plan between patching, repairing and evicting its entries. */
public final class Keeper {
  /** While the size of a row is unknown, so many are taken to fit. */
  private static final int UNSEEN_ROWS = 256;

  private static final int MAX_BACKLOG = 2000;
  private static final int MIN_BACKLOG = 16;
  private static final int REMEMBERED_UNFIT = 256;
  private static final long UNFIT_TIME = Ticks.ofMillis(300_000);

  private final Settings.Eagerness mode;
  private final Supplier<List<Recipe>> recipes;
  private final List<TableWatch> watches;
  private final Ledger ledger;

  /** Its updates race. */
  private volatile long rowBytes;

  // Guarded by this.
  private @Nullable Deque<Basis> bases;
  private String obstacle = "";
  private int[] unfitKeys = {};
  private long unfitUntil = -1;

  /**
   * The supplier throws {@link Uncacheable} if there are no recipes. It is asked only once they are
   * needed.
   */
  public Keeper(
      Settings.Eagerness mode,
      Supplier<List<Recipe>> recipes,
      List<TableWatch> watches,
      LongSupplier selectCost) {
    this.mode = mode;
    this.recipes = recipes;
    this.watches = watches;
    this.ledger = new Ledger(selectCost, Ticks::now);
  }

  public Ledger ledger() {
    return ledger;
  }

  /** What a miss on the key should be filled by, or null for the select as it is. */
  public @Nullable Basis basisFor(RowsKey key) {
    boolean wanted =
        mode == Settings.Eagerness.ALWAYS
            || (mode == Settings.Eagerness.TRUE && ledger.admits(key.hashCode()));
    return wanted && !isUnfit(key) ? best() : null;
  }

  /** What {@link #basisFor} gives for a key that is asked for again. This counts no miss. */
  public @Nullable Basis earnedBasis() {
    return mode == Settings.Eagerness.ALWAYS
            || (mode == Settings.Eagerness.TRUE && ledger.isEarned())
        ? best()
        : null;
  }

  /** Counts a miss that another node's result has answered. */
  public void noteTaken(RowsKey key) {
    if (mode == Settings.Eagerness.TRUE) {
      ledger.admits(key.hashCode());
    }
  }

  /** The basis will not do for any key. */
  public synchronized void retire(Basis basis, String reason) {
    Objects.requireNonNull(bases).remove(basis);
    obstacle = reason;
  }

  /** Whether another recipe could take the place of this one. */
  public synchronized boolean hasAlternative() {
    return Objects.requireNonNull(bases).size() > 1;
  }

  /** For a while, this key is filled by the select as it is. */
  public synchronized void noteUnfit(RowsKey key) {
    if (Ticks.now() > unfitUntil) {
      unfitKeys = new int[REMEMBERED_UNFIT];
      unfitUntil = Ticks.now() + UNFIT_TIME;
    }
    unfitKeys[Math.floorMod(key.hashCode(), REMEMBERED_UNFIT)] = key.hashCode();
  }

  /** Learns how large the plan's rows are. */
  public void noteRows(ResultRows rows) {
    if (rows.count() > 0) {
      long own = rows.bytes() / rows.count();
      rowBytes = Math.max(own, rowBytes - rowBytes / 64);
    }
  }

  /** One of its results was too large to be kept. */
  public void noteTooLarge(long bytes, int rows) {
    rowBytes = Math.max(rowBytes, bytes / Math.max(rows, 1));
  }

  /**
   * The driver holds a whole result before it gives the first row, so its size must be foreseen.
   */
  public long rowsIn(long bytes) {
    long each = rowBytes;
    return each == 0 ? UNSEEN_ROWS : bytes / each;
  }

  /** Whether a residual query is the better way forward than a new basis. */
  public boolean repairs(KeptEntry entry) {
    return mode == Settings.Eagerness.ALWAYS || ledger.prefersRepair(entry.basisNanos());
  }

  /** How a change is dealt with at present, and why if that is by eviction. */
  public UpkeepReport.Method method() {
    if (mode == Settings.Eagerness.FALSE) {
      return UpkeepReport.Method.eviction(Settings.PREFIX + "keep_current is false");
    }
    Basis basis = best();
    if (basis == null) {
      return UpkeepReport.Method.eviction(obstacle());
    } else if (mode == Settings.Eagerness.TRUE && !ledger.isEarned()) {
      return UpkeepReport.Method.eviction(
          ledger.isPaused()
              ? "keeping it current cost more time than it saved"
              : "its results are seldom asked for again after a change");
    }
    return new UpkeepReport.Method(
        basis.recipe().patches(), !basis.recipe().anchors().isEmpty(), "");
  }

  /**
   * Whether an entry should wait for a reader with so many changes. One that nobody reads is soon
   * past that.
   */
  boolean holdsBack(int changes, long basisNanos) {
    return changes <= MAX_BACKLOG
        && (mode == Settings.Eagerness.ALWAYS
            || (ledger.isEarned()
                && (changes <= MIN_BACKLOG || Ledger.holdsBack(changes, basisNanos))));
  }

  private synchronized boolean isUnfit(RowsKey key) {
    return Ticks.now() <= unfitUntil
        && unfitKeys[Math.floorMod(key.hashCode(), REMEMBERED_UNFIT)] == key.hashCode();
  }

  private synchronized String obstacle() {
    return obstacle;
  }

  private synchronized @Nullable Basis best() {
    if (bases == null) {
      Deque<Basis> found = new ArrayDeque<>();
      bases = found;
      try {
        recipes.get().forEach(recipe -> found.add(new Basis(recipe, watches)));
      } catch (Uncacheable e) {
        obstacle = e.reason();
      } catch (RuntimeException e) {
        Logging.fault("finding how to keep a result current", e);
        obstacle = "the cache failed on it; see the log";
      }
    }
    return bases.peek();
  }
}
