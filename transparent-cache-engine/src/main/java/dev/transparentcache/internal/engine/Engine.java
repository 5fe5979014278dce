package dev.transparentcache.internal.engine;

import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.computed.Recording;
import dev.transparentcache.internal.coverage.Covers;
import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.feed.Connections;
import dev.transparentcache.internal.feed.Drains;
import dev.transparentcache.internal.feed.FeedSchedule;
import dev.transparentcache.internal.feed.FeedStatus;
import dev.transparentcache.internal.feed.FeedWorker;
import dev.transparentcache.internal.feed.Forecasts;
import dev.transparentcache.internal.feed.Housekeeping;
import dev.transparentcache.internal.feed.Installation;
import dev.transparentcache.internal.feed.Jobs;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.feed.LoadConditions;
import dev.transparentcache.internal.index.SignatureIndex;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.Eviction;
import dev.transparentcache.internal.plan.Analyser;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.plan.Planner;
import dev.transparentcache.internal.plan.Shapes;
import dev.transparentcache.internal.plan.Triggers;
import dev.transparentcache.internal.plan.Usefulness;
import dev.transparentcache.internal.plan.Withdrawals;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.Installer;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SchemaScript;
import dev.transparentcache.internal.read.CommitObserver;
import dev.transparentcache.internal.read.Effects;
import dev.transparentcache.internal.read.Fills;
import dev.transparentcache.internal.read.Gate;
import dev.transparentcache.internal.report.CacheHealth;
import dev.transparentcache.internal.report.CacheReport;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.report.TierHealth;
import dev.transparentcache.internal.report.Totals;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.shared.Board;
import dev.transparentcache.internal.shared.SharedTier;
import dev.transparentcache.internal.shared.SharedTiers;
import dev.transparentcache.internal.store.Stores;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The parts of one cache, wired together, and its life cycle. No part knows this class. */
public final class Engine {
  private static final long MAX_START_WAIT = Ticks.ofMillis(10_000);
  private static final int UNINSTALL_ATTEMPTS = 50;
  private static final int SHAPES_IN_LOG = 100;

  private final Settings settings;
  private final Connections connections;
  private final Catalog catalog;
  private final Housekeeping housekeeping;
  private final Usefulness usefulness;
  private final Withdrawals withdrawals;
  private final Stores stores;
  private final Shapes shapes;
  private final SignatureIndex index;
  private final Lease lease;
  private final Forecasts forecasts;
  private final FeedStatus status;
  private final Jobs jobs;
  private final Drains drains;
  private final Contexts contexts;
  private final Gate gate;
  private final Planner planner;
  private final Fills fills;
  private final SharedTier shared;
  private final Computations computations;
  private final CommitObserver commits;
  private final FeedWorker worker;
  private final Set<String> mappedTables = ConcurrentHashMap.newKeySet();
  private volatile @Nullable String handicap;

  /** As of the last report in the log. */
  private volatile long selectsReported;

  private final AtomicBoolean printedMigration = new AtomicBoolean();

  public Engine(Settings settings, Connections connections) {
    this.settings = settings;
    this.connections = connections;
    boolean installs = settings.install() == Settings.Install.AUTO;
    catalog = new Catalog(settings.exclusions());

    stores = new Stores(settings.maxMemory());
    shapes = new Shapes(settings.maxStatements());
    usefulness = new Usefulness(shapes);
    index = new SignatureIndex(settings.maxTemplates(), Eviction::new);
    forecasts = new Forecasts(settings.forecastWrites());
    lease = new Lease(settings.maxStaleness(), forecasts);
    FeedSchedule schedule = new FeedSchedule(lease);
    housekeeping = new Housekeeping(catalog, schedule, settings.unwatchAfter(), installs);
    withdrawals = new Withdrawals(index, housekeeping, settings);
    ChangeFeed feed =
        new ChangeFeed(
            index, catalog, lease, settings.maxDrainRows(), this::dropOutdated, withdrawals);
    status = new FeedStatus(schedule, usefulness::restart);
    jobs = new Jobs(schedule);
    drains = new Drains(feed, lease, jobs, status);
    contexts = new Contexts(feed, jobs, status);
    shared =
        SharedTiers.open(
            new SharedTier.Parts(settings, feed, lease, drains, jobs, stores, contexts, status));
    fills =
        new Fills(
            feed,
            schedule,
            contexts,
            index,
            stores,
            new Covers(settings.maxEntries()),
            shared,
            settings);
    gate = new Gate(lease, drains, schedule, status, contexts, fills);
    computations = new Computations(settings, gate, contexts);
    planner =
        new Planner(
            new Analyser(catalog, new Triggers(catalog, installs), settings, status, withdrawals),
            contexts,
            jobs,
            () -> Recording.current() != null);
    commits =
        new CommitObserver(
            new Effects(catalog, settings.maxStatements()),
            lease,
            status,
            contexts,
            () -> Recording.refuseCurrent("it wrote or locked rows"));
    worker =
        new FeedWorker(
            connections,
            new Installation(installs, () -> mappedTables, this::printMigration),
            feed,
            schedule,
            status,
            jobs,
            housekeeping,
            probe -> {
              contexts.noteBackground(probe);
              logReport();
            });
  }

  /**
   * Call it once the application's schema exists.
   *
   * @param application tells it from others on the same database
   */
  public void start(Collection<String> tables, LoadConditions loads, String application) {
    mappedTables.addAll(tables);
    forecasts.restrict(loads);
    if (settings.checkConnections()) {
      contexts.askFromNowOn(Settings.PREFIX + "check_connections is set");
    }
    status.start();
    worker.start();
    boolean opened = jobs.call(link -> {}, MAX_START_WAIT);
    shared.start(application);
    if (opened) {
      Logging.info("Transparent Cache is " + health().status());
    }
  }

  /** Runs everything uncached from now on. */
  public void stop(String reason) {
    logReport();
    shared.close();
    computations.stop();
    status.stop(reason);
    worker.close();
    stores.clear();
  }

  /** Notes that a setting keeps a part of the cache from working. */
  public void noteHandicap(String reason) {
    handicap = reason;
    Logging.warn("Transparent Cache is only partly active: " + reason);
  }

  public CacheHealth health() {
    String problem = status.problem();
    Usefulness.Drought drought = problem == null ? usefulness.drought() : null;
    String asking = contexts.askingBecause();
    TierHealth tier = shared.health();
    List<String> paused = withdrawals.paused();
    String text =
        problem != null
            ? "not caching: " + problem
            : (drought == null
                    ? "active: "
                    : "serving nothing: " + drought.reason() + ". Settings: ")
                + settings.summary()
                + (tier == null ? "" : ". Redis is " + tier.state())
                + (paused.isEmpty()
                    ? ""
                    : ". Withdrawn from "
                        + String.join(", ", paused)
                        + ", where caching cost more time than it saved")
                + (handicap == null ? "" : ". But " + handicap)
                + (asking == null
                    ? ""
                    : ". Each connection is asked before its first hit, because " + asking);
    long drainedAt = lease.drainedAt();
    return new CacheHealth(
        problem == null && (drought == null || drought.fills()),
        text,
        Duration.ofNanos(drainedAt == 0 ? 0 : Ticks.now() - drainedAt),
        shapes.totals(),
        tier);
  }

  /** Null without one. */
  public @Nullable TierHealth sharedTier() {
    return shared.health();
  }

  public CacheReport report() {
    return new CacheReport(
        health(),
        shapes.timeSaved(),
        shapes.explain(),
        computations.report(),
        catalog.watchedTables());
  }

  public boolean awaitCommits(Duration timeout) {
    long now = Ticks.now();
    return !status.isStopped()
        && drains.inBackground(
            new Lease.Need(now, now),
            Math.min(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.DAYS.toNanos(1)));
  }

  public String migration(String role) {
    return SchemaScript.migration(mappedTables, settings.exclusions(), role);
  }

  public void uninstall() throws SQLException {
    stop("it was uninstalled");
    connections.borrow(
        connection -> {
          Link link = new Link(connection);
          for (int attempt = 1; !Installer.uninstall(link); attempt++) {
            if (attempt == UNINSTALL_ATTEMPTS) {
              throw new SQLException("A transaction is holding a lock on a watched table");
            }
          }
        });
  }

  public Settings settings() {
    return settings;
  }

  public Stores stores() {
    return stores;
  }

  public Shapes shapes() {
    return shapes;
  }

  public SignatureIndex index() {
    return index;
  }

  public Contexts contexts() {
    return contexts;
  }

  public Gate gate() {
    return gate;
  }

  public Planner planner() {
    return planner;
  }

  public Board board() {
    return shared;
  }

  public Computations computations() {
    return computations;
  }

  public Fills fills() {
    return fills;
  }

  public ConnectionEvents connectionEvents() {
    return commits;
  }

  private void logReport() {
    Totals totals = shapes.totals();
    long selects = totals.hits() + totals.misses() + totals.bypasses();
    if (selects != selectsReported) {
      selectsReported = selects;
      Logging.debug(() -> report().text(SHAPES_IN_LOG));
    }
  }

  private void dropOutdated(Link link) throws SQLException {
    stores.evictOutdated();
    index.dropOutdated();
    housekeeping.noteSchemaChange();
    contexts.noteSchemaChange(link);
  }

  private void printMigration(String role) {
    if (!printedMigration.getAndSet(true)) {
      Logging.info(
          "Transparent Cache needs this migration, run by the owner of the tables:\n"
              + migration(role));
    }
  }
}
