package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.signature.Uncacheable;

/** The reasons to run uncached that more than one step can find. */
@SuppressWarnings("StaticAssignmentOfThrowable") // these have no stack trace
public final class Refusals {
  public static final Uncacheable WRITTEN =
      new Uncacheable("its transaction has written or locked rows");
  public static final Uncacheable REWRITTEN =
      new Uncacheable("a StatementInspector rewrites it, which a hit would skip");

  private Refusals() {}

  /** What a transaction reads after a write is not for others to see. */
  public static void requireUnwritten(ObservedConnection connection) {
    if (connection.hasWritten()) {
      throw WRITTEN;
    }
  }
}
