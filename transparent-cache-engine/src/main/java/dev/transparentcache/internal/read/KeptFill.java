package dev.transparentcache.internal.read;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Window;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.Basis;
import dev.transparentcache.internal.maintenance.BasisRunner;
import dev.transparentcache.internal.maintenance.Found;
import dev.transparentcache.internal.maintenance.Frame;
import dev.transparentcache.internal.maintenance.Sheet;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A miss that is answered by its plan's basis query, so that its entry can be kept current. */
public final class KeptFill {
  // SQL states.
  private static final String SYNTAX_OR_PRIVILEGE = "42";
  private static final String LOCKED = "55P03";

  private final Fill fill;
  private final WatchedPlan plan;
  private final List<Signature> signatures;
  private final Found found;
  private final Sheet sheet;

  private KeptFill(Fill fill, WatchedPlan plan, Frame frame, Select select) throws SQLException {
    Object[] values = frame.evaluator().arguments().values();
    if (plan.plan().rules().mayRound(values)) {
      throw new Uncacheable("it mixes floats with other numbers in a list");
    }
    ObservedConnection connection = fill.connection();
    this.fill = fill;
    this.plan = plan;
    this.signatures = fill.withKeys(plan, frame.basis().signatures(), values, frame.capacity());
    this.found =
        new BasisRunner(
                frame,
                connection.link(),
                select::sending,
                BasisRunner.patience(plan.shape().activity().cost(), select.timeout()))
            .whole();
    this.sheet = Sheet.of(frame, found);
    plan.keeper().noteRows(sheet.rows());
    select.rehearse(sheet.rows());
  }

  /**
   * Null if the select must run as it is. A failure of the basis leaves the connection as it was.
   *
   * @param added the limit that is added to the select's text
   */
  public static @Nullable KeptFill run(
      Fill fill,
      WatchedPlan plan,
      Basis basis,
      RowsKey key,
      Window added,
      long maxBytes,
      Select select)
      throws SQLException {
    long start = Ticks.now();
    KeptFill kept;
    try {
      kept =
          new KeptFill(
              fill,
              plan,
              Frame.of(basis, key, added, maxBytes, plan.keeper().rowsIn(maxBytes)),
              select);
    } catch (SQLException | RuntimeException e) {
      noteSetback(plan, basis, key, e, Setbacks.reason(e, fill.connection()));
      plan.keeper().ledger().noteWaste(Ticks.now() - start);
      return null;
    }
    fill.verify(fill.connection().noteProbe(kept.found.probe()));
    plan.requireUnshadowed(fill.connection());
    plan.keeper().ledger().noteBasis(kept.found.nanos());
    if (plan.shape().activity().cost() == 0) {
      plan.shape().activity().measured(kept.found.nanos());
    }
    return kept;
  }

  public ResultRows rows() {
    return sheet.rows();
  }

  /** Returns whether the rows are now cached. */
  public boolean publish(StoredEntry.Place place) throws SQLException {
    return fill.publishKept(place, sheet, found, plan, signatures);
  }

  private static void noteSetback(
      WatchedPlan plan, Basis basis, RowsKey key, Exception failure, String reason) {
    plan.shape().activity().notKeptCurrent(reason);
    String state =
        failure instanceof SQLException refused ? String.valueOf(refused.getSQLState()) : "";
    if (state.startsWith(SYNTAX_OR_PRIVILEGE)
        || ((failure instanceof Found.TooLarge || failure instanceof Inexact)
            && plan.keeper().hasAlternative())) {
      plan.keeper().retire(basis, reason);
    } else if (!state.equals(LOCKED)) {
      plan.keeper().noteUnfit(key);
    }
  }
}
