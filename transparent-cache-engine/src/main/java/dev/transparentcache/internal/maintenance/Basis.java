package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.incremental.Anchor;
import dev.transparentcache.internal.incremental.BasisSql;
import dev.transparentcache.internal.incremental.Recipe;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.signature.TableWatch;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** A recipe, made ready for the entries of one plan. */
public final class Basis {
  private static final long CAPTURE_RETRY = Ticks.ofMillis(15_000);

  private final Recipe recipe;
  private final List<Signature> signatures;
  private final int[] noteColumns;
  private final int[] anchorNotes;
  private final int width;
  private final boolean bag;
  private final BasisSql whole;
  private final Map<Boolean, BasisSql> residuals = new ConcurrentHashMap<>();
  private final List<TableRole> roles;
  private final AtomicLong captureDue = new AtomicLong();

  Basis(Recipe recipe, List<TableWatch> watches) {
    this.recipe = recipe;
    this.signatures =
        watches.stream()
            .map(recipe::widen)
            .distinct()
            .map(watch -> new Signature(watch, List.of()))
            .toList();
    this.noteColumns = recipe.noteColumns();
    this.anchorNotes =
        recipe.anchors().stream().map(Anchor::field).mapToInt(recipe::noteOf).toArray();
    this.width = recipe.selected().size();
    this.roles =
        IntStream.range(0, recipe.outline().tables().size())
            .mapToObj(table -> new TableRole(recipe, table))
            .toList();
    this.bag = recipe.isBag();
    this.whole = BasisSql.whole(recipe);
    recipe.outline().tables().forEach(table -> table.relation().markKept());
  }

  public Recipe recipe() {
    return recipe;
  }

  /** Sheets of bases with equal identities hold the same things. */
  public String identity() {
    return whole.beforeLimit() + whole.afterLimit();
  }

  /** As predicates. */
  public List<Signature> signatures() {
    return signatures;
  }

  /**
   * Whether the caller should ask the triggers for its values. Without them it is only less often
   * exact.
   */
  public boolean beginsCapture() {
    long due = captureDue.get();
    long now = Ticks.now();
    return now >= due && captureDue.compareAndSet(due, now + CAPTURE_RETRY);
  }

  public void markCaptured() {
    captureDue.set(Long.MAX_VALUE);
  }

  int noteColumn(int note) {
    return noteColumns[note];
  }

  boolean isBag() {
    return bag;
  }

  TableRole role(int table) {
    return roles.get(table);
  }

  int[] anchorNotes() {
    return anchorNotes;
  }

  /** The number of its own columns. */
  int width() {
    return width;
  }

  BasisSql whole() {
    return whole;
  }

  BasisSql residual(boolean withNulls) {
    return residuals.computeIfAbsent(withNulls, nulls -> BasisSql.residual(recipe, nulls));
  }
}
