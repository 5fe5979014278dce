package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.feed.Jobs;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.Basis;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the plan of a statement, and decides when and where to attempt one. The first attempt is
 * made while the caller waits, so that the second run can be a hit; retries happen in the
 * background.
 */
public final class Planner {
  private static final long MAX_WAIT = Ticks.ofMillis(500);

  @SuppressWarnings("StaticAssignmentOfThrowable") // it has no stack trace
  private static final Uncacheable PENDING =
      new Uncacheable("its analysis or its triggers are waiting for a free connection");

  private final Analyser analyser;
  private final Contexts contexts;
  private final Jobs jobs;

  /** Whether this thread is computing a value. */
  private final BooleanSupplier computing;

  public Planner(Analyser analyser, Contexts contexts, Jobs jobs, BooleanSupplier computing) {
    this.computing = computing;
    this.analyser = analyser;
    this.contexts = contexts;
    this.jobs = jobs;
  }

  /** The plan for the caller's context, or {@link Uncacheable}. */
  public WatchedPlan planFor(QueryShape shape, Purpose purpose, Caller caller) throws SQLException {
    WatchedPlan plan = find(shape, purpose, caller);
    if (computing.getAsBoolean()) {
      plan.insist();
    }
    TableAccount.Pause pause = plan.stake().pause();
    if (pause != null) {
      throw pause.reason();
    }
    plan.noteUse();
    return plan;
  }

  private WatchedPlan find(QueryShape shape, Purpose purpose, Caller caller) throws SQLException {
    PlanSlot slot = shape.plans().slot(contexts.of(caller), purpose);
    WatchedPlan plan = slot.plan();
    if (plan != null) {
      return plan;
    }
    if (shape.plans().isRewritten()) {
      throw Refusals.REWRITTEN;
    }
    PlanSlot.Refusal refusal = slot.refusal();
    endsWithdrawal(refusal);
    if (refusal == null || !refusal.holds() || refusal.reason().equals(PENDING)) {
      ObservedConnection connection = connect(caller);
      slot = shape.plans().slot(contexts.ask(connection), purpose);
      Refusals.requireUnwritten(connection);
      planOnce(shape, slot, connection);
      if (endsWithdrawal(slot.refusal())) {
        planOnce(shape, slot, connection);
      }
    }
    plan = slot.plan();
    if (plan == null) {
      refusal = slot.refusal();
      throw refusal == null ? PENDING : refusal.reason();
    }
    return plan;
  }

  /** The caller's connection. One that is changed as it is obtained cannot be judged beforehand. */
  public ObservedConnection connect(Caller caller) throws SQLException {
    boolean obtains = caller.connection() == null;
    ObservedConnection connection = caller.connect();
    if (obtains && connection.isContextTouched()) {
      contexts.askFromNowOn("Hibernate changes them as they leave the pool");
    }
    return connection;
  }

  /** Has the triggers log what the basis can use. The caller goes on whether that works or not. */
  public void capture(Basis basis, ObservedConnection connection) throws SQLException {
    if (basis.beginsCapture()
        && !(contexts.canDrainOn(connection) && analyser.capture(basis, connection.link()))) {
      jobs.call(own -> analyser.capture(basis, own), MAX_WAIT);
    }
  }

  private boolean endsWithdrawal(PlanSlot.@Nullable Refusal refusal) {
    if (refusal == null || refusal.paused() == null || !computing.getAsBoolean()) {
      return false;
    }
    refusal.paused().insist();
    return true;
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
            Ticks.now() + Analyser.RETRY_SOON));
    Link link = connection.link();
    List<String> schemas = SessionProbe.schemas(link);
    if (retry
        || !contexts.canDrainOn(connection)
        || !analyser.attempt(shape, slot, schemas, link)) {
      jobs.call(own -> analyser.attempt(shape, slot, schemas, own), retry ? 0 : MAX_WAIT);
    }
  }
}
