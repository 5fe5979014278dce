package dev.transparentcache.internal.core;

import dev.transparentcache.internal.jdbc.ObservedConnection;
import org.jspecify.annotations.Nullable;

/** A session, as far as the cache's rules need it. */
public interface Caller {
  /** The connection it holds, if any. Throws {@link Uncacheable} if that one is not observed. */
  @Nullable ObservedConnection connection();

  /** The connection on which it would run a query now. */
  ObservedConnection connect();

  /** As {@link ObservedConnection#tenant()} would be. */
  Object connectionTenant();

  /** When it last saw the database, in {@link Ticks}. */
  long seen();

  void saw(long moment);
}
