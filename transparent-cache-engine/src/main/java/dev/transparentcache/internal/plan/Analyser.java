package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.feed.FeedStatus;
import dev.transparentcache.internal.feed.Installation;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.Basis;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.Definition;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.rows.DriverCells;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.List;

/** Makes one attempt at a watched plan, and settles a slot with it or with a refusal. */
public final class Analyser {
  static final long RETRY_SOON = Ticks.ofMillis(200);
  private static final long RETRY_LATER = Ticks.ofMillis(2000);
  private static final String NO_FUNCTION = "42883";

  /** Each round after the first follows the installation of triggers. */
  private static final int MAX_ROUNDS = 3;

  private final Catalog catalog;
  private final Triggers triggers;
  private final Settings settings;
  private final FeedStatus status;
  private final Withdrawals withdrawals;

  public Analyser(
      Catalog catalog,
      Triggers triggers,
      Settings settings,
      FeedStatus status,
      Withdrawals withdrawals) {
    this.withdrawals = withdrawals;
    this.catalog = catalog;
    this.triggers = triggers;
    this.settings = settings;
    this.status = status;
  }

  /** Settles the slot, or returns false if that takes a link outside any transaction. */
  boolean attempt(QueryShape shape, PlanSlot slot, List<String> schemas, Link link) {
    for (int round = 0; round < MAX_ROUNDS && slot.plan() == null; round++) {
      Analysis analysis = new Analysis(catalog, link, schemas);
      Plan plan;
      try {
        plan = analysis.plan(shape.sql(), slot.key().purpose(), settings.signatures());
      } catch (Uncacheable e) {
        return refuse(
            slot,
            e,
            analysis.definitions(),
            analysis.missedARelation() ? Ticks.now() + RETRY_LATER : PlanSlot.Refusal.NEVER);
      } catch (SQLException | RuntimeException e) {
        return refuseAfter(e, slot, "analysing a statement");
      }
      Withdrawals.Stake stake = withdrawals.stakeOf(plan);
      TableAccount.Pause pause = stake.pause();
      if (pause != null) {
        slot.settle(new PlanSlot.Refusal(pause.reason(), List.of(), PlanSlot.Refusal.NEVER, stake));
        return true;
      }
      try {
        Triggers.Outcome outcome = triggers.provide(plan.captures(), link);
        if (outcome == Triggers.Outcome.NEEDS_OWN_LINK) {
          return false;
        } else if (outcome == Triggers.Outcome.IN_PLACE) {
          slot.settle(
              new WatchedPlan(
                  shape,
                  slot.key().context(),
                  plan,
                  analysis.definitions(),
                  settings,
                  slot.key().purpose(),
                  analysis.aggregates(),
                  stake));
        }
      } catch (Uncacheable e) {
        return refuse(slot, e, List.of(), triggers.retryAt(plan));
      } catch (SQLException e) {
        return refuseAfter(e, slot, "installing triggers");
      }
    }
    return true;
  }

  /**
   * Asks the triggers for the basis' values. Returns false if that takes a link outside any
   * transaction.
   */
  boolean capture(Basis basis, Link link) {
    try {
      if (triggers.provide(basis.recipe().captures(DriverCells::converts), link)
          == Triggers.Outcome.NEEDS_OWN_LINK) {
        return false;
      }
      basis.markCaptured();
    } catch (Uncacheable busy) {
      // The next fill asks again.
    } catch (SQLException e) {
      Logging.fault("extending triggers", e);
    }
    return true;
  }

  private boolean refuseAfter(Exception fault, PlanSlot slot, String activity) {
    Logging.fault(activity, fault);
    if (fault instanceof SQLException e && NO_FUNCTION.equals(e.getSQLState())) {
      // The background thread repairs the schema.
      status.noteFailure(e);
    }
    boolean denied =
        fault instanceof SQLException e && Installation.NO_PRIVILEGE.equals(e.getSQLState());
    return refuse(
        slot,
        new Uncacheable(
            activity
                + " failed: "
                + Logging.describe(fault)
                + (denied ? "; see install=validate" : "")),
        List.of(),
        Ticks.now() + (denied || fault instanceof RuntimeException ? RETRY_LATER : RETRY_SOON));
  }

  private static boolean refuse(
      PlanSlot slot, Uncacheable reason, List<Definition> definitions, long retryAt) {
    slot.settle(new PlanSlot.Refusal(reason, definitions, retryAt));
    return true;
  }
}
