package dev.transparentcache.internal.core;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.feed.Connections;
import dev.transparentcache.internal.feed.FeedWorker;
import dev.transparentcache.internal.feed.Installation;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.feed.Log;
import dev.transparentcache.internal.index.SignatureIndex;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.Installer;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.store.EhcacheRegions;
import dev.transparentcache.internal.store.Stores;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The parts of one cache, wired together, and its life cycle. */
public final class Engine {
  /** The longest that a read or a commit waits for another thread's drain. */
  static final long MAX_DRAIN_WAIT = Ticks.ofMillis(250);

  private static final long MAX_START_WAIT = Ticks.ofMillis(10_000);
  private static final int UNINSTALL_ATTEMPTS = 50;

  private final Settings settings;
  private final Connections connections;
  private final Stores stores;
  private final Shapes shapes;
  private final SignatureIndex index;
  private final Lease lease;
  private final ChangeFeed feed;
  private final Contexts contexts;
  private final Gate gate;
  private final Planner planner;
  private final Commits commits;
  private final FeedWorker worker;
  private final Set<String> mappedTables = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean printedMigration = new AtomicBoolean();

  /** Why this cache will not work, whatever the database does. */
  private volatile @Nullable String stopped = "it is starting";

  public Engine(Settings settings, EhcacheRegions ehcache, Connections connections) {
    this.settings = settings;
    this.connections = connections;
    Catalog catalog = new Catalog();
    stores = new Stores(ehcache, settings.maxMemory());
    shapes = new Shapes(settings.maxStatements());
    index = new SignatureIndex(settings.maxTemplates());
    lease = new Lease(settings.maxStaleness());
    feed = new ChangeFeed(index, catalog, lease, settings.maxDrainRows(), this::dropOutdated);
    contexts = new Contexts(this);
    gate = new Gate(this);
    planner = new Planner(this, catalog);
    commits = new Commits(this, catalog, settings.maxStatements());
    worker =
        new FeedWorker(
            connections,
            new Installation(settings.install() == Settings.Install.AUTO, this::printMigration),
            feed,
            lease,
            contexts::noteBackground);
  }

  /** Call it once the application's schema exists. */
  public void start(Collection<String> tables) {
    mappedTables.addAll(tables);
    if (settings.checkConnections()) {
      contexts.askFromNowOn(TransparentCacheSettings.CHECK_CONNECTIONS + " is set");
    }
    stopped = null;
    worker.start();
    if (worker.call(link -> {}, MAX_START_WAIT)) {
      Log.info("Transparent Cache is " + health().status());
    }
  }

  /** Runs everything uncached from now on. */
  public void stop(String reason) {
    stopped = reason;
    worker.close();
    stores.clear();
  }

  public TransparentCache.Health health() {
    String problem = problem();
    long drainedAt = lease.drainedAt();
    return new TransparentCache.Health(
        problem == null,
        problem == null ? "active: " + settings.summary() : "not caching: " + problem,
        Duration.ofNanos(drainedAt == 0 ? 0 : Ticks.now() - drainedAt),
        shapes.totals().snapshot());
  }

  public boolean awaitCommits(Duration timeout) {
    long now = Ticks.now();
    return stopped == null
        && drainInBackground(
            new Lease.Need(now, now),
            Math.min(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.DAYS.toNanos(1)));
  }

  public String migration(String role) {
    return Installer.migration(mappedTables, role);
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

  public ConnectionEvents connectionEvents() {
    return commits;
  }

  Lease lease() {
    return lease;
  }

  ChangeFeed feed() {
    return feed;
  }

  FeedWorker worker() {
    return worker;
  }

  @Nullable String problem() {
    String reason = stopped;
    return reason != null ? reason : worker.problem();
  }

  boolean drainInBackground(Lease.Need need, long maxWait) {
    return worker.call(link -> feed.meet(need, link, maxWait), maxWait) && lease.satisfies(need);
  }

  private void dropOutdated() {
    stores.evictOutdated();
    index.dropOutdated();
  }

  private void printMigration(String role) {
    if (!printedMigration.getAndSet(true)) {
      Log.info(
          "Transparent Cache needs this migration, run by the owner of the tables:\n"
              + migration(role));
    }
  }
}
