package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.feed.Installation;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.Installer;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;

/** Sees to it that the tables of a plan log their writes. */
public final class Triggers {
  private final Catalog catalog;
  private final boolean installs;

  enum Outcome {
    IN_PLACE,
    /** New triggers change a table's definition, which must be read again. */
    REDEFINED,
    /** DDL is due, which takes a link outside any transaction. */
    NEEDS_IDLE_LINK
  }

  public Triggers(Catalog catalog, boolean installs) {
    this.catalog = catalog;
    this.installs = installs;
  }

  /** Throws {@link Uncacheable} if they cannot be had at present. */
  Outcome provide(Plan plan, Link link) throws SQLException {
    boolean redefined = false;
    for (Map.Entry<Relation, Set<String>> table : plan.watchedColumns().entrySet()) {
      if (!isWatched(link, table.getKey(), table.getValue())) {
        if (!link.isIdle()) {
          return Outcome.NEEDS_IDLE_LINK;
        }
        redefined |= table.getKey().watchedColumns() == null;
        watch(link, table.getKey(), table.getValue());
      }
    }
    return redefined ? Outcome.REDEFINED : Outcome.IN_PLACE;
  }

  private boolean isWatched(Link link, Relation table, Set<String> columns) throws SQLException {
    if (!logs(table, columns)) {
      catalog.readWatchedColumns(link, table);
    }
    if (installs) {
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

  private static void watch(Link link, Relation table, Set<String> columns) throws SQLException {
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
  }

  private static boolean logs(Relation table, Set<String> columns) {
    Set<String> watched = table.watchedColumns();
    return watched != null && watched.containsAll(columns);
  }
}
