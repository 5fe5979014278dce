package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Selection;
import dev.transparentcache.internal.evaluation.Window;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.BoundedMap;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One plan's part in answering selects from the rows of others. */
public final class Sharing {
  private static final int MAX_TYPINGS = 64;

  private final Supplier<Outline> outline;
  private final SessionContext context;
  private final boolean isNative;
  private final BoundedMap<List<Object>, Boolean> accepted = new BoundedMap<>(MAX_TYPINGS);
  private final RemainderChoice remainders = new RemainderChoice();
  private final Patience searching = new Patience();
  private final Patience lending = new Patience();
  private final Patience leading = new Patience();

  private volatile @Nullable Selection selection;
  private volatile boolean unfit;
  private volatile @Nullable Laid laid;
  private volatile boolean barred;

  private record Laid(Reading reading, Layout layout) {}

  /**
   * The supplier throws {@link Uncacheable} if there is none. It is asked only once it is needed.
   */
  public Sharing(Supplier<Outline> outline, SessionContext context, boolean isNative) {
    this.outline = outline;
    this.context = context;
    this.isNative = isNative;
  }

  /** Null if the select takes no part. */
  public @Nullable Selection selection() {
    if (selection == null && !unfit) {
      try {
        selection = new Selection(outline.get());
      } catch (Uncacheable noOutline) {
        unfit = true;
      }
    }
    return selection;
  }

  /** The limit that Hibernate adds to the select's text. */
  public Window addedWindow(RowsKey key) {
    return isNative ? Window.addedBy(key) : Window.ALL;
  }

  public RemainderChoice remainders() {
    return remainders;
  }

  /** With looking for other entries when it has none. */
  public Patience searching() {
    return searching;
  }

  /** With listing its entries for others. */
  public Patience lending() {
    return lending;
  }

  /** With watching for the loads that follow it. */
  public Patience leading() {
    return leading;
  }

  /**
   * It has returned what the application does not want cached, and takes no rows of others from now
   * on.
   */
  public void bar() {
    barred = true;
  }

  SessionContext context() {
    return context;
  }

  /** Null if the select has no page that Java can cut. */
  @Nullable Window window(Selection select, RowsKey key) {
    try {
      return Window.of(select.outline(), key.values(), addedWindow(key));
    } catch (Uncacheable unfitPage) {
      return null;
    }
  }

  Layout layout(Selection select, Reading reading) {
    Laid last = laid;
    if (last == null || !last.reading().equals(reading)) {
      last = new Laid(reading, new Layout(select, reading, true));
      laid = last;
    }
    return last.layout();
  }

  /** PostgreSQL has run the select with these values. */
  void noteAccepted(Object[] values) {
    accepted.get(BoundValue.typesOf(values), types -> true);
  }

  /** A select that PostgreSQL would refuse must get that error, and no rows. */
  boolean mayBorrow(Selection select, Object[] values) {
    return !barred
        && select.borrows(values)
        && ((!isNative && select.isSurelyValid(values)) || wasAccepted(values));
  }

  boolean wasAccepted(Object[] values) {
    return accepted.get(BoundValue.typesOf(values)) != null;
  }
}
