package dev.transparentcache.hibernate;

import java.time.Duration;
import java.util.List;

/**
 * The changes to a query's result. It has no thread of its own: the query runs on the one that
 * polls.
 */
public interface ChangeStream<T> extends AutoCloseable {
  /**
   * Waits until the result differs from the last one, and returns the steps from there. The first
   * call returns a reset and every row. So does a call that is more than 1,000 steps behind.
   *
   * @return empty if the time is up or the stream is closed
   * @throws IllegalStateException if two rows have one identity, a row holds an entity, or the
   *     query reads as another tenant or role than before. The query's own exceptions pass through,
   *     and the stream can be polled again after them
   */
  List<RowChange<T>> poll(Duration timeout) throws InterruptedException;

  /** Ends a poll that is waiting. Any thread may call it. */
  @Override
  void close();
}
