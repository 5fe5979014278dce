package dev.transparentcache.internal.lifetimes;

import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.shared.Board;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Reviews the leases a few times a second while there are any, and joins the nodes' filters.
 *
 * <p>A response names its issuer, which is one run of one node, and a filter names the issuers that
 * it speaks for. A node that has stopped or cannot be heard is simply not named, so its responses
 * are revalidated, and nothing has to outlive it.
 */
public final class Lookout implements AutoCloseable {
  private static final long INTERVAL = Ticks.ofMillis(250);
  private static final long MAX_DRAIN_AGE = Ticks.ofMillis(100);
  private static final long MAX_NOTE_AGE = Ticks.ofMillis(1000);

  /** After this long without the log, proxies are told that everything has changed. */
  private static final long MAX_BLINDNESS = Ticks.ofMillis(2000);

  private final String issuer =
      Long.toUnsignedString(new SecureRandom().nextLong(), Character.MAX_RADIX);
  private final Computations computations;
  private final Leases leases;
  private final Board board;
  private final Thread thread = new Thread(this::run, "transparent-cache-web");
  private volatile boolean closed;

  // Guarded by this.
  private Board.Note own;
  private long reviewedAt;

  /** When the first of the latest reviews that could not read the log began, or 0. */
  private long blindSince;

  private @Nullable View view;
  private long viewedAt;

  /**
   * Every response of these issuers that had changed by that moment, in {@link Ticks}, is in the
   * filter.
   */
  public record View(List<String> issuers, StaleFilter stale, long asOf) {}

  public Lookout(Computations computations, Leases leases, Board board) {
    this.computations = computations;
    this.leases = leases;
    this.board = board;
    this.own = new Board.Note(issuer, new StaleFilter().toGzip(), Ticks.now());
  }

  public void start() {
    thread.setDaemon(true);
    thread.start();
  }

  public String issuer() {
    return issuer;
  }

  public synchronized View view() {
    long now = Ticks.now();
    if (view == null || now - viewedAt >= INTERVAL) {
      review();
      List<Board.Note> notes = new ArrayList<>(board.exchange(own, true));
      notes.add(own);
      notes.removeIf(note -> now - note.asOf() > MAX_NOTE_AGE);
      StaleFilter stale = new StaleFilter();
      notes.forEach(note -> stale.addAll(note.content()));
      view =
          new View(
              notes.stream().map(Board.Note::node).toList(),
              stale,
              notes.stream().mapToLong(Board.Note::asOf).min().orElse(now));
      viewedAt = now;
    }
    return view;
  }

  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
  }

  private void run() {
    while (!closed) {
      try {
        reviewIfDue();
      } catch (RuntimeException e) {
        Logging.fault("reviewing the responses that others keep", e);
      }
      LockSupport.parkNanos(INTERVAL);
    }
  }

  private synchronized void reviewIfDue() {
    if (!leases.isEmpty() && Ticks.now() - reviewedAt >= INTERVAL) {
      review();
      board.exchange(own, false);
    }
  }

  private void review() {
    long now = Ticks.now();
    reviewedAt = now;
    boolean sees = computations.catchUp(MAX_DRAIN_AGE);
    blindSince = sees ? 0 : blindSince == 0 ? now : blindSince;
    if (sees || Ticks.now() - blindSince > MAX_BLINDNESS) {
      byte[] stale = leases.review(!sees).toGzip();
      own = new Board.Note(issuer, stale, sees ? now - MAX_DRAIN_AGE : own.asOf());
    }
  }
}
