package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.feed.Installation;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Capture;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.Watching;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.BoundedMap;
import java.sql.SQLException;
import java.util.Map;

/** Sees to it that the tables of a plan log their writes. */
public final class Triggers {
  private static final long LONGEST_PAUSE = Ticks.ofMillis(15_000);
  private static final int MAX_TABLES = 10_000;

  private final Catalog catalog;
  private final boolean installs;

  /** By oid. All shapes on a table share its pause. */
  private final BoundedMap<Long, Setback> setbacks = new BoundedMap<>(MAX_TABLES);

  enum Outcome {
    IN_PLACE,
    /** New triggers change a table's definition, which must be read again. */
    REDEFINED,
    /** DDL is due, which takes a link outside any transaction that may write. */
    NEEDS_OWN_LINK
  }

  /** The last failure to watch a table. Its updates race, which only blurs the timing. */
  private static final class Setback {
    volatile String reason = "";
    volatile long pause;
    volatile long until;
  }

  public Triggers(Catalog catalog, boolean installs) {
    this.catalog = catalog;
    this.installs = installs;
  }

  /** Throws {@link Uncacheable} if they cannot be had before {@link #retryAt}. */
  Outcome provide(Map<Relation, Capture> captures, Link link) throws SQLException {
    Outcome all = Outcome.IN_PLACE;
    for (Map.Entry<Relation, Capture> table : captures.entrySet()) {
      Outcome outcome =
          isWatched(link, table.getKey(), table.getValue())
              ? Outcome.IN_PLACE
              : watch(link, table.getKey(), table.getValue());
      if (outcome == Outcome.NEEDS_OWN_LINK) {
        return outcome;
      }
      all = outcome == Outcome.REDEFINED ? outcome : all;
    }
    return all;
  }

  long retryAt(Plan plan) {
    return plan.captures().keySet().stream()
        .mapToLong(table -> setbackOf(table).until)
        .reduce(Ticks.now() + Analyser.RETRY_SOON, Math::max);
  }

  private boolean isWatched(Link link, Relation table, Capture wanted) throws SQLException {
    if (!covers(table, wanted)) {
      catalog.readCapture(link, table);
    }
    if (installs) {
      return covers(table, wanted);
    } else if (table.capture() == null) {
      throw new Uncacheable(
          "install=validate, and "
              + table
              + " has no current triggers; as its owner, run select transparent_cache.watch_table('"
              + table
              + "')");
    }
    return true;
  }

  private Outcome watch(Link link, Relation table, Capture wanted) throws SQLException {
    Setback setback = setbackOf(table);
    if (Ticks.now() < setback.until) {
      throw new Uncacheable(setback.reason);
    } else if (!link.isIdle()) {
      return Outcome.NEEDS_OWN_LINK;
    }
    Watching.Outcome outcome = attempt(link, table, wanted);
    if (outcome == Watching.Outcome.READ_ONLY && link.isCallers()) {
      return Outcome.NEEDS_OWN_LINK;
    }
    String obstacle =
        switch (outcome) {
          case BUSY ->
              "the triggers on "
                  + table
                  + " wait for a moment in which no transaction is writing it";
          case DENIED ->
              "only the owner of "
                  + table
                  + " and of the schema transparent_cache may install its triggers; see"
                  + " install=validate";
          case READ_ONLY ->
              "the database is read-only by default, so "
                  + table
                  + " gets no triggers; see install=validate";
          case UNFIT -> table + " has become a table that cannot be watched";
          default -> null;
        };
    if (obstacle == null) {
      setback.pause = 0;
      return outcome == Watching.Outcome.TRIGGERED || table.capture() == null
          ? Outcome.REDEFINED
          : Outcome.IN_PLACE;
    } else if (table.capture() != null && outcome != Watching.Outcome.BUSY) {
      // Columns that are not logged or compared only widen.
      return Outcome.IN_PLACE;
    }
    setback.reason = obstacle;
    setback.pause = Math.min(Math.max(2 * setback.pause, Analyser.RETRY_SOON), LONGEST_PAUSE);
    setback.until = Ticks.now() + setback.pause;
    throw new Uncacheable(obstacle);
  }

  private Watching.Outcome attempt(Link link, Relation table, Capture wanted) throws SQLException {
    try {
      return Watching.watch(link, table.oid(), wanted, catalog.exclusions());
    } catch (SQLException e) {
      if (Installation.NO_PRIVILEGE.equals(e.getSQLState())) {
        return Watching.Outcome.DENIED;
      }
      throw e;
    }
  }

  private Setback setbackOf(Relation table) {
    return setbacks.get(table.oid(), oid -> new Setback());
  }

  private static boolean covers(Relation table, Capture wanted) {
    Capture capture = table.capture();
    return capture != null && capture.covers(wanted);
  }
}
