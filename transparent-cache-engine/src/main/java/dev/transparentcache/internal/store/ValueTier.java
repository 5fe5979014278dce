package dev.transparentcache.internal.store;

import dev.transparentcache.internal.rows.ResultRows;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where one region's rows are kept. It may drop any of them. */
public interface ValueTier {
  @Nullable ResultRows get(Ticket ticket);

  boolean contains(Ticket ticket);

  void put(Ticket ticket, ResultRows rows);

  void remove(Ticket ticket);

  /** Whether it hands back the very tickets that it was given. */
  boolean keepsReferences();

  /** The number of entries up to which it drops none. */
  long safeSize();

  /** How long it keeps rows that nobody reads, or {@code Long#MAX_VALUE}. */
  long maxAgeNanos();

  /** From now on, tells of each ticket that it drops by itself. Called at most once. */
  void listen(Consumer<Ticket> onDropped);

  void close();
}
