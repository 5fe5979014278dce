package dev.transparentcache.internal.report;

import java.util.Locale;

/** What is counted of the shared tier. */
public enum TierEvent {
  /** A result was taken from it. */
  HIT,
  /** It had none. */
  ABSENT,
  /** It had one that could not be proved current. */
  OUTDATED,
  /** It had bytes that were corrupt, too large or of another version. */
  UNREADABLE,
  /** A call failed or timed out. */
  FAILED,
  /** A miss waited for another node's run of its select. */
  WAITED,
  /** A result was given to it. */
  PUBLISHED,
  /** An older one was, for a node that starts. */
  HANDED_OVER,
  /** A result was not, because too many were waiting. */
  DROPPED,
  /** This node moved its revisions forward. */
  MOVED;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
