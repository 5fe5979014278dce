package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Link;
import java.sql.SQLException;

/** The ways in which a caller gets the lease renewed. */
public final class Drains {
  /** The longest that a read waits for another thread's drain. */
  public static final long MAX_WAIT = Ticks.ofMillis(250);

  private final ChangeFeed feed;
  private final Lease lease;
  private final Jobs jobs;
  private final FeedStatus status;

  public Drains(ChangeFeed feed, Lease lease, Jobs jobs, FeedStatus status) {
    this.feed = feed;
    this.lease = lease;
    this.jobs = jobs;
    this.status = status;
  }

  /** On the caller's own connection. A failure stops the serving until it has been looked into. */
  public boolean on(Link link, Lease.Need need) throws SQLException {
    try {
      return feed.meet(need, link, MAX_WAIT);
    } catch (SQLException e) {
      status.noteFailure(e);
      throw e;
    }
  }

  public boolean inBackground(Lease.Need need, long maxWait) {
    return jobs.call(link -> feed.meet(need, link, maxWait), maxWait) && lease.satisfies(need);
  }
}
