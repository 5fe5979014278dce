package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.signature.Uncacheable;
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

  /**
   * Its reads must show every commit that returned before this moment, whatever {@code
   * max_staleness} allows. 0 if there is no such moment.
   */
  long freshAfter();
}
