package dev.transparentcache.internal.core;

import dev.transparentcache.internal.feed.Installation;
import dev.transparentcache.internal.feed.Log;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.Definition;
import dev.transparentcache.internal.postgres.Installer;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Analyses a statement at its first use and puts triggers on its tables. The first attempt is made
 * while the caller waits, so that the second run can be a hit; retries happen in the background.
 */
public final class Planner {
  private static final long MAX_WAIT = Ticks.ofMillis(500);
  private static final long RETRY_SOON = Ticks.ofMillis(200);
  private static final long RETRY_LATER = Ticks.ofMillis(2000);

  private static final String NO_FUNCTION = "42883";

  @SuppressWarnings("StaticAssignmentOfThrowable") // it has no stack trace
  private static final Uncacheable PENDING =
      new Uncacheable("its analysis or its triggers are waiting for a free connection");

  /** New triggers change a table's definition, which is then read again. */
  private static final int MAX_ROUNDS = 3;

  private final Engine engine;
  private final Catalog catalog;

  Planner(Engine engine, Catalog catalog) {
    this.engine = engine;
    this.catalog = catalog;
  }

  /** The plan for the caller's context, or {@link Uncacheable}. */
  public WatchedPlan planFor(QueryShape shape, Purpose purpose, Caller caller) throws SQLException {
    PlanSlot slot = shape.slot(engine.gate().contextOf(caller), purpose);
    WatchedPlan plan = slot.plan();
    if (plan != null) {
      return plan;
    }
    if (shape.isRewritten()) {
      throw Fill.REWRITTEN;
    }
    PlanSlot.Refusal refusal = slot.refusal();
    if (refusal == null || !refusal.holds() || refusal.reason().equals(PENDING)) {
      ObservedConnection connection = caller.connect();
      slot = shape.slot(engine.contexts().ask(connection), purpose);
      Fill.requireUnwritten(connection);
      planOnce(shape, slot, connection);
    }
    plan = slot.plan();
    if (plan == null) {
      refusal = slot.refusal();
      throw refusal == null ? PENDING : refusal.reason();
    }
    return plan;
  }

  private void planOnce(QueryShape shape, PlanSlot slot, ObservedConnection connection)
      throws SQLException {
    try {
      if (!slot.planning().tryLock(MAX_WAIT, TimeUnit.NANOSECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return;
    }
    try {
      PlanSlot.Refusal before = slot.refusal();
      if (slot.plan() == null && (before == null || !before.holds())) {
        plan(shape, slot, connection, before);
      }
    } finally {
      slot.planning().unlock();
    }
  }

  private void plan(
      QueryShape shape,
      PlanSlot slot,
      ObservedConnection connection,
      PlanSlot.@Nullable Refusal before)
      throws SQLException {
    boolean retry = before != null && before.retryAt() != PlanSlot.Refusal.NEVER;
    slot.settle(
        new PlanSlot.Refusal(
            before != null && retry ? before.reason() : PENDING,
            List.of(),
            Ticks.now() + RETRY_SOON));
    Link link = connection.link();
    List<String> schemas = SessionProbe.schemas(link);
    if (retry
        || !engine.contexts().canDrainOn(connection)
        || !attempt(shape, slot, schemas, link)) {
      engine.worker().call(own -> attempt(shape, slot, schemas, own), retry ? 0 : MAX_WAIT);
    }
  }

  /** Settles the slot, or returns false if that takes a link outside any transaction. */
  private boolean attempt(QueryShape shape, PlanSlot slot, List<String> schemas, Link link) {
    for (int round = 0; round < MAX_ROUNDS && slot.plan() == null; round++) {
      Analysis analysis = new Analysis(catalog, link, schemas);
      Plan plan;
      try {
        plan = analysis.plan(shape.sql(), slot.key().purpose(), engine.settings().signatures());
      } catch (Uncacheable e) {
        return refuse(
            slot,
            e,
            analysis.definitions(),
            analysis.missedARelation() ? Ticks.now() + RETRY_LATER : PlanSlot.Refusal.NEVER);
      } catch (SQLException | RuntimeException e) {
        return refuseAfter(e, slot, "analysing a statement");
      }
      try {
        boolean settled = true;
        for (Map.Entry<Relation, Set<String>> table : plan.watchedColumns().entrySet()) {
          if (!isWatched(link, table.getKey(), table.getValue())) {
            if (!link.isIdle()) {
              return false;
            }
            settled &= watch(link, table.getKey(), table.getValue());
          }
        }
        if (settled) {
          slot.settle(new WatchedPlan(shape, slot.key().context(), plan, analysis.definitions()));
        }
      } catch (Uncacheable e) {
        return refuse(slot, e, List.of(), Ticks.now() + RETRY_SOON);
      } catch (SQLException e) {
        return refuseAfter(e, slot, "installing triggers");
      }
    }
    return true;
  }

  private boolean isWatched(Link link, Relation table, Set<String> columns) throws SQLException {
    if (!logs(table, columns)) {
      catalog.readWatchedColumns(link, table);
    }
    if (engine.settings().install() == Settings.Install.AUTO) {
      return logs(table, columns);
    } else if (table.watchedColumns() == null) {
      throw new Uncacheable(
          "install=validate, and "
              + table
              + " has no current triggers; as its owner, run select transparent_cache.watch_table('"
              + table
              + "')");
    }
    return true;
  }

  /** Returns whether the table's definition is still the one that was analysed. */
  private boolean watch(Link link, Relation table, Set<String> columns) throws SQLException {
    boolean hadTriggers = table.watchedColumns() != null;
    try {
      if (!Installer.watch(link, table, columns)) {
        throw new Uncacheable(
            "the triggers on "
                + table
                + " wait for a moment in which no transaction is writing it");
      }
    } catch (SQLException e) {
      // Columns that are missing from the images only widen.
      if (!hadTriggers || !Installation.NO_PRIVILEGE.equals(e.getSQLState())) {
        throw e;
      }
    }
    return hadTriggers;
  }

  private static boolean logs(Relation table, Set<String> columns) {
    Set<String> watched = table.watchedColumns();
    return watched != null && watched.containsAll(columns);
  }

  private boolean refuseAfter(Exception fault, PlanSlot slot, String activity) {
    Log.fault(activity, fault);
    if (fault instanceof SQLException e && NO_FUNCTION.equals(e.getSQLState())) {
      // The background thread repairs the schema.
      engine.worker().noteFailure(e);
    }
    boolean denied =
        fault instanceof SQLException e && Installation.NO_PRIVILEGE.equals(e.getSQLState());
    return refuse(
        slot,
        new Uncacheable(
            activity
                + " failed: "
                + Log.describe(fault)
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
