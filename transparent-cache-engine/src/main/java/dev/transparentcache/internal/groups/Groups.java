package dev.transparentcache.internal.groups;

import dev.transparentcache.internal.plan.Caller;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.read.Fills;
import dev.transparentcache.internal.read.Select;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.sql.BoundedMap;
import java.sql.SQLException;

/** What has been learnt of the loads that follow each select. */
public final class Groups<S> {
  private static final int MAX_ROOTS = 2000;
  private static final int CHARACTERS_PER_ROOT = 1000;

  private final BoundedMap<Name, Leads<S>> leads =
      new BoundedMap<>(MAX_ROOTS, name -> 1 + name.sql().length() / CHARACTERS_PER_ROOT);
  private final Fills fills;

  /** A select, and how its rows are read. */
  public record Root(WatchedPlan plan, Reading reading) {
    private Name name() {
      return new Name(plan.shape().sql(), plan.context(), reading);
    }
  }

  /** Keeps no plan alive. */
  private record Name(String sql, SessionContext context, Reading reading) {}

  /** One execution that has missed. */
  public record Miss<S>(
      S root, RowsKey key, WatchedPlan plan, Caller caller, Select select, Trail<S> trail) {}

  public Groups(Fills fills) {
    this.fills = fills;
  }

  public boolean hasGroup(Root root) {
    Leads<S> known = leads.get(root.name());
    return known != null && !known.usual().isEmpty();
  }

  /**
   * Fetches what usually follows these rows, in one round trip. A failure leaves the connection as
   * it was.
   */
  public void fetch(Miss<S> miss, ResultRows rows) throws SQLException {
    new GroupFetch<>(this, fills, miss).run(rows);
  }

  /** Ends what {@link Trail#selectBegins} began. It has no rows if it failed. */
  public void observe(Trail<S> trail, int mark, Root root, ResultRows rows, boolean isLoad) {
    trail.selectEnds(
        mark, rows.count() == 0 ? null : trail.observe(root, leadsOf(root), rows, isLoad));
  }

  Leads<S> leadsOf(Root root) {
    return leads.get(root.name(), any -> new Leads<>());
  }
}
