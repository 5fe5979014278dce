package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.feed.Drains;
import dev.transparentcache.internal.feed.FeedStatus;
import dev.transparentcache.internal.feed.Jobs;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.BoundedMap;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Knows the session context of a connection without asking, as long as all of a tenant's
 * connections have come out of the pool alike. From the first sign that they differ, each checkout
 * is asked before its first hit.
 */
public final class Contexts {
  /** The tenant of connections from a provider that has no tenants. */
  public static final Object NO_TENANT = new Object();

  private static final int MAX_TENANTS = 10_000;

  private final BoundedMap<Object, Baseline> baselines = new BoundedMap<>(MAX_TENANTS);

  /** Why each checkout is asked, or null. */
  private final AtomicReference<@Nullable String> varied = new AtomicReference<>();

  private final Set<String> warnings = ConcurrentHashMap.newKeySet();
  private final ChangeFeed feed;
  private final Jobs jobs;
  private final FeedStatus status;
  private volatile String lastForeignServer = "";
  private volatile long schemaChangedAt;

  public Contexts(ChangeFeed feed, Jobs jobs, FeedStatus status) {
    this.feed = feed;
    this.jobs = jobs;
    this.status = status;
  }

  /**
   * Throws {@link Uncacheable} if the cache, or the caller's connection, is in no state to be used.
   */
  public SessionContext of(Caller caller) throws SQLException {
    String problem = status.problem();
    if (problem != null) {
      throw new Uncacheable("the cache is not working: " + problem);
    }
    ObservedConnection connection = caller.connection();
    String obstacle = connection == null ? null : connection.obstacle();
    if (obstacle != null) {
      throw new Uncacheable(obstacle);
    }
    SessionContext assumed =
        connection == null ? assumed(caller.connectionTenant()) : assumed(connection);
    return assumed != null ? requireOrdinary(assumed) : ask(caller.connect());
  }

  SessionContext ask(ObservedConnection connection) throws SQLException {
    connection.forgetProbeBefore(schemaChangedAt);
    return accept(connection, connection.probe());
  }

  /**
   * Learns from a probe, and throws {@link Uncacheable} if it shows a connection unfit for caching.
   */
  public SessionContext accept(ObservedConnection connection, SessionProbe probe)
      throws SQLException {
    if (probe.standby() || !probe.server().equals(feed.server())) {
      throw otherServer(connection.tenant(), probe);
    }
    if (!connection.isContextTouched()) {
      compare(connection, baselines.get(connection.tenant(), tenant -> new Baseline(probe)), probe);
    }
    return requireOrdinary(probe.context());
  }

  /**
   * Throws {@link Uncacheable} unless what was read along with the probe holds for all in the
   * context.
   */
  public void requireShareable(
      ObservedConnection connection, SessionProbe probe, SessionContext expected)
      throws SQLException {
    if (!accept(connection, probe).equals(expected)) {
      throw new Uncacheable("its connection had another role or other settings than expected");
    } else if (probe.writing()) {
      throw Refusals.WRITTEN;
    }
  }

  /** Whether the feed's statements can run on the connection, judged without a round trip. */
  public boolean canDrainOn(ObservedConnection connection) {
    SessionProbe probe = connection.knownProbe();
    SessionContext context =
        probe == null
            ? assumed(connection)
            : probe.standby() || !probe.server().equals(feed.server()) ? null : probe.context();
    return context != null && status.canStandIn(context);
  }

  /** The background thread has no caller's thread-locals, so a DataSource that uses them shows. */
  public void noteBackground(SessionProbe probe) {
    isAlike(baselines.get(NO_TENANT, tenant -> new Baseline(probe)), probe);
    if (!probe.context().isOrdinary()) {
      warnOnce(
          "Transparent Cache caches only under READ COMMITTED and standard SQL syntax, which is not"
              + " the connections' default");
    }
  }

  /** A new schema or privilege can part the spellings of a search_path that were equal. */
  public void noteSchemaChange(Link link) throws SQLException {
    schemaChangedAt = Ticks.now();
    for (Baseline baseline : baselines.values()) {
      if (varied.get() == null
          && baseline.isRespelt()
          && !(status.canStandIn(baseline.context()) && baseline.spellingsAgree(link))) {
        askFromNowOn("they differ in search_path");
      }
    }
  }

  public void noteReturn(ObservedConnection connection) {
    Baseline baseline = baselines.get(connection.tenant());
    if (baseline == null && !connection.tenant().equals(NO_TENANT)) {
      // Tenants may share a pool, and there is nothing to tell by whether this one has soiled it.
      askFromNowOn("a tenant may have changed one before its usual state was known");
    }
    if (baseline == null || varied.get() != null) {
      return;
    }
    try {
      if (!connection.link().hasFailed()) {
        compare(connection, baseline, connection.probe());
      }
    } catch (SQLException brokenConnection) {
      // The pool will not hand it out again.
    }
  }

  /** Why each checkout is asked before its first hit, or null if none is. */
  public @Nullable String askingBecause() {
    return varied.get();
  }

  public void askFromNowOn(String because) {
    if (varied.compareAndSet(null, because)) {
      Logging.info(
          "Transparent Cache asks each connection for its role and settings before the first hit,"
              + " because "
              + because);
    }
  }

  private void compare(ObservedConnection connection, Baseline baseline, SessionProbe probe)
      throws SQLException {
    if (isAlike(baseline, probe) && !connection.temporaryRelations().isEmpty()) {
      askFromNowOn("some keep temporary tables");
    }
  }

  private boolean isAlike(Baseline baseline, SessionProbe probe) {
    List<String> differences = baseline.compare(probe);
    if (!differences.isEmpty()) {
      askFromNowOn("they differ in " + String.join(" and ", differences));
    }
    return differences.isEmpty();
  }

  private @Nullable SessionContext contextOf(Object tenant) {
    Baseline baseline = baselines.get(tenant);
    return baseline == null ? null : baseline.context();
  }

  private @Nullable SessionContext assumed(ObservedConnection connection) {
    return connection.isContextTouched() ? null : assumed(connection.tenant());
  }

  /** The context of the tenant's next connection, or null if it must be asked. */
  public @Nullable SessionContext assumed(Object tenant) {
    return varied.get() != null ? null : contextOf(tenant);
  }

  /** That of the first connection that was seen without a tenant. */
  public @Nullable SessionContext usual() {
    return contextOf(NO_TENANT);
  }

  private Uncacheable otherServer(Object tenant, SessionProbe probe) {
    String reason =
        probe.standby()
            ? "its connection is to a standby"
            : "its connection is to another database than the one the cache watches";
    if (!probe.server().equals(lastForeignServer)) {
      lastForeignServer = probe.server();
      String watched = feed.server();
      // After a restart it is the feed that is behind, which its next drain shows.
      jobs.call(
          link -> {
            if (feed.meet(new Lease.Need(Ticks.now(), -1), link, Drains.MAX_WAIT)
                && feed.server().equals(watched)) {
              warnOnce("Transparent Cache runs a query uncached when " + reason);
              if (baselines.get(tenant) != null) {
                askFromNowOn("they lead to several databases");
              }
            }
          },
          0);
    }
    return new Uncacheable(reason);
  }

  private void warnOnce(String warning) {
    if (warnings.add(warning)) {
      Logging.warn(warning);
    }
  }

  private static SessionContext requireOrdinary(SessionContext context) {
    if (!context.isOrdinary()) {
      throw new Uncacheable(
          "its transaction is not READ COMMITTED, or its session has changed SQL's syntax");
    }
    return context;
  }
}
