package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.feed.Housekeeping;
import dev.transparentcache.internal.index.SignatureIndex;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.sql.BoundedMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Weighs each table's hits against its triggers, drains and fills, and withdraws from one that
 * loses. No result's freshness depends on it.
 *
 * <p>What cannot be timed is counted in the units of a {@link Yardstick}.
 */
public final class Withdrawals implements ChangeFeed.Listener {
  private static final int MAX_TABLES = 10_000;

  private static final int ROWS_PER_UNIT = 10;

  /** The first row of a transaction takes a unit in its writer, and so many others do. */
  private static final int LATER_ROWS_PER_UNIT = 4;

  /** More rows than this are most likely of one statement, which logs them for far less. */
  private static final int MAX_LATER_ROWS = 32;

  private static final int DRAINED_ROWS_PER_UNIT = 50;
  private static final int SEEDS_PER_UNIT = 16;

  private final BoundedMap<Long, Table> tables = new BoundedMap<>(MAX_TABLES);
  private final SignatureIndex index;
  private final Housekeeping housekeeping;
  private final Settings settings;

  private final Yardstick yardstick = new Yardstick();

  private record Table(String name, TableAccount account) {}

  /** One plan's tables. Each is credited in full, since the plan needs them all. */
  final class Stake {
    private final TableAccount[] accounts;

    private Stake(TableAccount[] accounts) {
      this.accounts = accounts;
    }

    TableAccount.@Nullable Pause pause() {
      for (TableAccount account : accounts) {
        TableAccount.Pause pause = account.pause();
        if (pause != null) {
          return pause;
        }
      }
      return null;
    }

    /** The time of a miss, which has the probe's in it; 0 if none has run. */
    void noteHit(long missNanos) {
      long saved = yardstick.savedBy(missNanos);
      for (TableAccount account : accounts) {
        account.credit(saved);
      }
    }

    void noteSpent(long nanos) {
      debit(yardstick.withoutQueueing(nanos));
    }

    private void debit(long nanos) {
      for (TableAccount account : accounts) {
        account.debit(nanos);
      }
    }

    /** A fill counts when its entry ends, so a cache that is warming up is not in debt. */
    void noteEnded(boolean byProduct) {
      debit(yardstick.unit() / (byProduct ? SEEDS_PER_UNIT : 2));
    }

    void insist() {
      for (TableAccount account : accounts) {
        if (account.insist()) {
          housekeeping.reviewNow();
        }
      }
    }
  }

  public Withdrawals(SignatureIndex index, Housekeeping housekeeping, Settings settings) {
    this.index = index;
    this.housekeeping = housekeeping;
    this.settings = settings;
  }

  /** The names of the tables that are left alone now. */
  public List<String> paused() {
    return tables.values().stream()
        .filter(table -> table.account().pause() != null)
        .map(Table::name)
        .sorted()
        .toList();
  }

  Stake stakeOf(Plan plan) {
    return new Stake(
        plan.captures().keySet().stream()
            .filter(table -> settings.withdraw())
            .map(
                table ->
                    tables
                        .get(
                            table.oid(),
                            oid -> new Table(table.toString(), new TableAccount(Ticks::now)))
                        .account())
            .toArray(TableAccount[]::new));
  }

  @Override
  public void drained(Map<Long, List<Change>> changes, long nanos) {
    int rows = changes.values().stream().mapToInt(List::size).sum();
    yardstick.noteSmallDrain(2 * nanos / (2 + rows / ROWS_PER_UNIT));
    changes.forEach(this::book);
  }

  private void book(long oid, List<Change> changes) {
    Table table = tables.get(oid);
    if (table == null) {
      return;
    }
    long unit = yardstick.unit();
    long writers = changes.stream().mapToLong(Change::xid).distinct().count();
    boolean unwatches = settings.install() == Settings.Install.AUTO;
    long later = Math.min(changes.size() - writers, MAX_LATER_ROWS * writers);
    long triggers = unwatches ? writers * unit + later * unit / LATER_ROWS_PER_UNIT : 0;
    TableAccount.Pause pause =
        table
            .account()
            .book(triggers, changes.size() * unit / DRAINED_ROWS_PER_UNIT, unit, table.name());
    if (pause != null) {
      Logging.info(
          "Transparent Cache withdraws from "
              + table.name()
              + " for "
              + pause.length().toMinutes()
              + " minutes: its triggers, drains and fills took more time than its hits saved");
      index.flush(oid);
      if (unwatches) {
        housekeeping.release(oid, pause);
      }
    }
  }
}
