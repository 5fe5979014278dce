package dev.transparentcache.internal.groups;

import dev.transparentcache.internal.containment.GroupSql;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.BasisRunner;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.read.Fill;
import dev.transparentcache.internal.read.Fills;
import dev.transparentcache.internal.read.Setbacks;
import dev.transparentcache.internal.report.ReuseWay;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the loads that usually follow one result, and gives each key the entry that its load
 * would have made.
 */
final class GroupFetch<S> {
  private static final int MAX_MEMBERS = 8;
  private static final int MAX_COLUMNS = 1500;
  private static final int FEWEST_ROWS = 8;

  private final Groups<S> groups;
  private final Fills fills;
  private final Groups.Miss<S> miss;
  private final Groups.Root root;
  private final List<Member<S>> members = new ArrayList<>();

  GroupFetch(Groups<S> groups, Fills fills, Groups.Miss<S> miss) {
    this.groups = groups;
    this.fills = fills;
    this.miss = miss;
    this.root = new Groups.Root(miss.plan(), miss.key().reading());
  }

  void run(ResultRows rows) throws SQLException {
    choose(rows);
    if (members.isEmpty() || (members.size() == 1 && members.get(0).keys.size() == 1)) {
      // One load alone is quicker as it is.
      return;
    }
    ObservedConnection connection = miss.caller().connect();
    Fill fill = fills.begin(connection, miss.plan().context());
    SessionProbe probe;
    try {
      probe = send(connection.link());
    } catch (SQLException | RuntimeException e) {
      groups.leadsOf(root).pause();
      throw new Uncacheable(
          "fetching its associations along failed: " + Setbacks.reason(e, connection));
    } finally {
      miss.caller().saw(Ticks.now());
    }
    fill.verify(connection.noteProbe(probe));
    for (Member<S> member : members) {
      publish(member, fill);
    }
  }

  /** Level by level. No load comes below itself or the root, so the group has no cycle. */
  private void choose(ResultRows rows) {
    List<Member<S>> all = new ArrayList<>();
    addBelow(null, List.of(rows), all);
    for (int i = 0; i < all.size(); i++) {
      addBelow(all.get(i), all.get(i).cached, all);
    }
    int columns = SessionProbe.WIDTH;
    for (Member<S> member : all) {
      columns += member.width() + GroupSql.ADDED_COLUMNS;
      if (columns <= MAX_COLUMNS
          && (!member.keys.isEmpty() || (members.contains(member.parent) && !member.lead.warm))) {
        members.add(member);
      }
    }
  }

  private void addBelow(@Nullable Member<S> parent, List<ResultRows> known, List<Member<S>> all) {
    for (Leads.Lead<S> lead : groups.leadsOf(parent == null ? root : parent.asRoot()).usual()) {
      WatchedPlan plan = lead.follower.plan();
      if (all.size() < MAX_MEMBERS
          && plan.isCurrent()
          && !plan.equals(root.plan())
          && (parent == null || !parent.descendsFrom(plan))
          && lead.follower.isWanted(miss.root())) {
        Member<S> member = new Member<>(lead, parent);
        if (member.maxRows(fills.settings().maxResultSize()) >= FEWEST_ROWS) {
          addKeys(member, known);
          all.add(member);
        }
      }
    }
  }

  private void addKeys(Member<S> member, List<ResultRows> known) {
    Set<Object> seen = new HashSet<>();
    for (ResultRows rows : known) {
      for (int row = 0; row < rows.count() && seen.size() < GroupSql.MAX_KEYS; row++) {
        Object key = rows.cell(row, member.lead.slot);
        if (key != null && member.follower().keyType().isOf(key) && seen.add(key)) {
          StoredEntry entry = member.follower().store().find(keyOf(member, key));
          if (entry == null) {
            member.keys.add(key);
          } else {
            Optional.ofNullable(
                    entry instanceof KeptEntry kept
                        ? kept.version().sheet().rows()
                        : entry.store().rowsOf(entry))
                .ifPresent(member.cached::add);
          }
        }
      }
    }
  }

  private SessionProbe send(Link link) throws SQLException {
    String sql = GroupSql.of(members.stream().map(this::describe).toList());
    miss.select().sending(sql);
    return link.select(
        sql,
        BasisRunner.patience(0, miss.select().timeout()),
        this::read,
        members.stream()
            .<Object>map(
                member -> member.keys.stream().map(Object::toString).toArray(String[]::new))
            .toList());
  }

  private GroupSql.Member describe(Member<S> member) {
    Member<S> parent = member.parent;
    return new GroupSql.Member(
        member.follower().plan().shape().sql(),
        member.width(),
        member.maxRows(fills.settings().maxResultSize()),
        member.follower().keyType().sql(),
        members.indexOf(parent),
        parent == null ? 0 : parent.follower().reading().slots().get(member.lead.slot).column());
  }

  private SessionProbe read(ResultSet rows) throws SQLException {
    SessionProbe probe = null;
    while (rows.next()) {
      boolean taken = false;
      int skipped = SessionProbe.WIDTH;
      for (int i = 0; i < members.size() && !taken; i++) {
        taken = members.get(i).read(rows, skipped);
        skipped += members.get(i).width() + GroupSql.ADDED_COLUMNS;
      }
      probe = taken ? probe : SessionProbe.read(rows, 1);
    }
    return Objects.requireNonNull(probe);
  }

  private void publish(Member<S> member, Fill fill) throws SQLException {
    Follower<S> follower = member.follower();
    int added = 0;
    for (Object value : member.fetched.keySet()) {
      RowsKey key = keyOf(member, value);
      ResultRows rows = member.rowsOf(value);
      if (rows != null) {
        follower.plan().keeper().noteRows(rows);
      }
      if (rows != null
          && rows.bytes() <= fills.settings().maxResultSize()
          && follower.store().find(key) == null
          && !follower.plan().plan().rules().dependsOnClock(key.values())) {
        follower.keep(miss.root(), fill, key, rows);
        added++;
        if (rows.count() > 0) {
          miss.trail().observe(member.asRoot(), groups.leadsOf(member.asRoot()), rows, true);
        }
      }
    }
    member.lead.warm = added == 0 && !member.fetched.isEmpty();
    follower
        .plan()
        .shape()
        .activity()
        .reused(ReuseWay.PREFETCHED, List.of(miss.plan().shape()), added);
  }

  private RowsKey keyOf(Member<S> member, Object value) {
    WatchedPlan plan = member.follower().plan();
    RowsKey.Scope scope = miss.key().scope();
    return new RowsKey(
        plan.shape().sql(),
        plan.context(),
        member.follower().reading(),
        new Object[] {value},
        RowsKey.Scope.of(scope == null ? null : scope.tenant()));
  }
}
