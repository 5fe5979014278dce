package dev.transparentcache.internal.core;

import dev.transparentcache.internal.feed.FeedWorker;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.feed.Log;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.HiddenWriters;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.sql.BoundedMap;
import dev.transparentcache.internal.sql.Effect;
import dev.transparentcache.internal.sql.Tokens;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Keeps the promise for commits made through this factory. */
final class Commits implements ConnectionEvents {

  private final Engine engine;
  private final Catalog catalog;
  private volatile Effects effects;

  private record Effects(HiddenWriters writers, BoundedMap<String, Effect> bySql) {}

  Commits(Engine engine, Catalog catalog, int maxStatements) {
    this.engine = engine;
    this.catalog = catalog;
    this.effects = effects(HiddenWriters.NONE, maxStatements);
  }

  private static Effects effects(HiddenWriters writers, int maxStatements) {
    return new Effects(
        writers,
        new BoundedMap<>(maxStatements, sql -> 1 + sql.length() / Shapes.CHARACTERS_PER_STATEMENT));
  }

  @Override
  public Effect effectOf(String sql) {
    HiddenWriters writers = catalog.hiddenWriters();
    Effects known = effects;
    if (!known.writers().equals(writers)) {
      known = effects(writers, engine.settings().maxStatements());
      effects = known;
    }
    if (sql.length() > QueryParser.MAX_LENGTH) {
      // Telling would take memory in proportion, and this is never wrong.
      return Effect.ANYTHING;
    }
    Effect effect = known.bySql().get(sql);
    return effect != null
        ? effect
        : known.bySql().get(sql, text -> Effect.of(new Tokens(text), writers));
  }

  @Override
  public void commitBegins() {
    engine.lease().commitBegins();
  }

  /**
   * Drains now if other threads are getting hits, so that they need not wait; otherwise the next
   * hit does.
   */
  @Override
  public void commitEnded(@Nullable ObservedConnection idle, boolean altered) {
    long now = Ticks.now();
    Lease.Need need = new Lease.Need(now, altered ? now : -1);
    boolean met = false;
    try {
      met =
          idle != null
              && engine.gate().takeOthersServed(now)
              && engine.problem() == null
              && engine.contexts().canDrainOn(idle)
              && drain(need, idle.link());
    } catch (SQLException e) {
      engine.worker().noteFailure(e);
    } catch (RuntimeException e) {
      Log.fault("draining after a commit", e);
    } finally {
      if (!met) {
        engine.lease().revoke(need);
      }
      engine.lease().commitEnds();
    }
  }

  @Override
  public void returningChanged(ObservedConnection connection) {
    engine.contexts().noteReturn(connection);
  }

  @SuppressWarnings("ThreadPriorityCheck") // nothing depends on what the scheduler does
  private boolean drain(Lease.Need need, Link link) throws SQLException {
    // Free on an idle machine. On a busy one it lets other commits end, which then share the drain.
    Thread.yield();
    int timeout = link.limitWait(FeedWorker.NETWORK_TIMEOUT_MILLIS);
    try {
      return engine.feed().meet(need, link, Engine.MAX_DRAIN_WAIT);
    } finally {
      link.limitWait(timeout);
    }
  }
}
