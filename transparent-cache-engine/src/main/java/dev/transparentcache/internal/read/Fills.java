package dev.transparentcache.internal.read;

import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.feed.FeedSchedule;
import dev.transparentcache.internal.index.SignatureIndex;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.plan.Refusals;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.store.Stores;

/** What a {@link Fill} needs of the cache. */
public record Fills(
    ChangeFeed feed,
    FeedSchedule schedule,
    Contexts contexts,
    SignatureIndex index,
    Stores stores) {
  /** Call it before the select runs, and after the plans that will be published under are known. */
  public Fill begin(ObservedConnection connection, SessionContext context) {
    Refusals.requireUnwritten(connection);
    return new Fill(this, connection, context);
  }
}
