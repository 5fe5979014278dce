package dev.transparentcache.internal.postgres;

import java.util.Arrays;

/** A {@code pg_snapshot}: which transactions had ended at one moment. */
public final class Snapshot {
  private static final long[] NONE = {};

  private final long xmax;
  private final long[] running;

  private Snapshot(long xmax, long[] running) {
    this.xmax = xmax;
    this.running = running;
  }

  /** Parses {@code xmin:xmax:id,id}. */
  public static Snapshot parse(String text) {
    int first = text.indexOf(':');
    int second = text.indexOf(':', first + 1);
    long xmax = Long.parseLong(text, first + 1, second, 10);
    if (second == text.length() - 1) {
      return new Snapshot(xmax, NONE);
    }
    return new Snapshot(
        xmax,
        Arrays.stream(text.substring(second + 1).split(",")).mapToLong(Long::parseLong).toArray());
  }

  /** PostgreSQL leaves the caller's own transaction out of the running ones; this puts it back. */
  Snapshot withRunning(long xid) {
    if (!sees(xid)) {
      return this;
    }
    long[] more = Arrays.copyOf(running, running.length + 1);
    more[running.length] = xid;
    Arrays.sort(more);
    return new Snapshot(xmax, more);
  }

  public boolean sees(long xid) {
    return xid < xmax && Arrays.binarySearch(running, xid) < 0;
  }

  /** Whether this sees every transaction with an id from the first to the last. */
  public boolean seesAll(long first, long last) {
    return last < xmax && Arrays.stream(running).noneMatch(xid -> first <= xid && xid <= last);
  }

  /** Whether this sees every transaction that the other does. */
  public boolean covers(Snapshot other) {
    if (other.xmax > xmax) {
      return false;
    }
    for (long xid : running) {
      if (other.sees(xid)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Whether a transaction with an id below the bound ended between an earlier snapshot and this.
   */
  public boolean endedBelow(long bound, Snapshot earlier) {
    for (long xid : earlier.running) {
      if (xid < bound && sees(xid)) {
        return true;
      }
    }
    return earlier.xmax < Math.min(bound, xmax);
  }

  @Override
  public String toString() {
    StringBuilder text =
        new StringBuilder()
            .append(running.length == 0 ? xmax : running[0])
            .append(':')
            .append(xmax)
            .append(':');
    for (int i = 0; i < running.length; i++) {
      text.append(i == 0 ? "" : ",").append(running[i]);
    }
    return text.toString();
  }
}
