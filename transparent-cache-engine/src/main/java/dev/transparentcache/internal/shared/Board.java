package dev.transparentcache.internal.shared;

import java.util.List;

/** Where each node pins one note for the others. Any note may be lost. */
public interface Board {
  /**
   * What one node has to say.
   *
   * @param asOf no later than the moment that it speaks of, in the {@code Ticks} of whoever holds
   *     it
   */
  @SuppressWarnings("ArrayRecordComponent") // never changed
  record Note(String node, byte[] content, long asOf) {}

  /**
   * Replaces this node's note. With {@code reads}, it returns the others' recent ones. One thread
   * calls it at a time.
   */
  default List<Note> exchange(Note own, boolean reads) {
    return List.of();
  }
}
