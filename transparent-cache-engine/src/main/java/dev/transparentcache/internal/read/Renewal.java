package dev.transparentcache.internal.read;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.BasisRunner;
import dev.transparentcache.internal.maintenance.Found;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.maintenance.Residual;
import dev.transparentcache.internal.maintenance.Sheet;
import dev.transparentcache.internal.plan.Caller;
import dev.transparentcache.internal.plan.Refusals;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.Flights;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One reader's way to rows that show a {@link KeptEntry}'s backlog: a patch, a repair, or another
 * reader's.
 */
final class Renewal {
  /** How often a reader waits for another's repair, before it makes its own. */
  private static final int MAX_WAITS = 2;

  private final Fills parts;
  private final KeptEntry entry;
  private final WatchedPlan plan;
  private final Caller caller;
  private final Select select;
  private boolean askedOthers;

  private Renewal(Fills parts, KeptEntry entry, Caller caller, Select select) {
    this.parts = parts;
    this.entry = entry;
    this.plan = (WatchedPlan) entry.origin();
    this.caller = caller;
    this.select = select;
  }

  /** Null if the entry has ended. Call it after the lease is known to hold. */
  static @Nullable ResultRows rowsOf(
      KeptEntry entry, Fills parts, Flights flights, Caller caller, Select select)
      throws SQLException {
    KeptEntry.Version version = entry.version();
    if (!entry.isLive()) {
      return null;
    } else if (version.backlog().isEmpty()) {
      caller.saw(version.shownAt());
      return version.sheet().rows();
    }
    long start = Ticks.now();
    ResultRows rows = new Renewal(parts, entry, caller, select).reach(version, flights);
    ((WatchedPlan) entry.origin()).noteSpent(Ticks.now() - start);
    caller.saw(Ticks.now());
    return rows;
  }

  private @Nullable ResultRows reach(KeptEntry.Version wanted, Flights flights)
      throws SQLException {
    String unpatched;
    try {
      return patch(wanted);
    } catch (Inexact e) {
      unpatched = e.reason();
    } catch (RuntimeException e) {
      return giveUp(Setbacks.reason(e, null));
    }
    if (!askedOthers && adoptNewerSheet(wanted)) {
      // In this order, as for any reader.
      KeptEntry.Version newer = entry.version();
      return !entry.isLive()
          ? null
          : newer.backlog().isEmpty() ? newer.sheet().rows() : reach(newer, flights);
    }
    if (wanted.sheet().frame().basis().recipe().anchors().isEmpty()) {
      return giveUp(unpatched);
    } else if (!plan.keeper().repairs(entry)) {
      return giveUp(unpatched + ", and a residual query would take longer than the select");
    } else if (!select.hasTimeToSpare()) {
      return giveUp(unpatched + ", and its transaction is close to its timeout");
    }
    ObservedConnection connection = caller.connect();
    Refusals.requireUnwritten(connection);
    if (!parts.contexts().canDrainOn(connection)) {
      return giveUp(unpatched + ", and its role may not read the change log");
    }
    for (int waits = 0; ; waits++) {
      Flights.Flight flight = waits < MAX_WAITS ? flights.leadOrFollow(entry) : null;
      try {
        // In this order, the version has heard of all up to the cursor.
        Cursor since = Objects.requireNonNull(parts.feed().cursor());
        KeptEntry.Version version = entry.version();
        if (!entry.isLive()) {
          return null;
        } else if (version.at().covers(wanted.heard())) {
          return version.sheet().rows();
        } else if (flight != null || waits == MAX_WAITS) {
          return repair(version, since, connection, unpatched);
        }
      } finally {
        if (flight != null) {
          flight.land();
        }
      }
    }
  }

  /** Another node may have made the repair already. */
  private boolean adoptNewerSheet(KeptEntry.Version wanted) {
    askedOthers = true;
    boolean adopted = SharedLookup.advance(parts, entry, wanted);
    if (adopted) {
      select.renewed(SharedLookup.HIT);
    }
    return adopted;
  }

  private ResultRows patch(KeptEntry.Version version) {
    long start = Ticks.now();
    ResultRows rows =
        install(version.sheet().patched(version.backlog()), version.heard(), "patched");
    plan.keeper().ledger().notePatch(entry.basisNanos(), Ticks.now() - start);
    plan.shape().activity().patched();
    parts.shared().offerPatched(entry);
    return rows;
  }

  private @Nullable ResultRows repair(
      KeptEntry.Version version, Cursor since, ObservedConnection connection, String unpatched)
      throws SQLException {
    long start = Ticks.now();
    try {
      Residual.Repaired repaired =
          new Residual(version.sheet(), version.backlog())
              .run(
                  new BasisRunner(
                      version.sheet().frame(),
                      connection.link(),
                      select::sending,
                      BasisRunner.patience(entry.basisNanos(), select.timeout())),
                  since,
                  found -> check(found, connection));
      ResultRows rows = install(repaired.sheet(), repaired.found().snapshot(), "repaired");
      plan.keeper().ledger().noteRepair(entry.basisNanos(), Ticks.now() - start);
      plan.shape().activity().repaired(Ticks.now() - start, unpatched);
      parts.shared().offer(entry, rows);
      return rows;
    } catch (SQLException | RuntimeException e) {
      plan.keeper().ledger().noteWaste(Ticks.now() - start);
      return giveUp(Setbacks.reason(e, connection));
    }
  }

  private void check(Found found, ObservedConnection connection) throws SQLException {
    parts
        .contexts()
        .requireShareable(connection, connection.noteProbe(found.probe()), plan.context());
    plan.requireUnshadowed(connection);
    if (!found.stamp().equals(entry.stamp())) {
      throw new Uncacheable("one of its tables was rewritten or replaced");
    }
  }

  private ResultRows install(Sheet sheet, Snapshot at, String how) {
    if (entry.lacksAnEntity(sheet.rows()) != entry.deniesAnEntity()) {
      // Readers have chosen their lease by that, and its tag tells the eviction API.
      throw new Uncacheable("its entity was inserted or deleted");
    }
    entry.advance(sheet, at);
    select.renewed(how);
    return sheet.rows();
  }

  private @Nullable ResultRows giveUp(String reason) {
    plan.shape().activity().notKeptCurrent(reason);
    entry.evict(EvictionCause.ROW_CHANGED);
    return null;
  }
}
