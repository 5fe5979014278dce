package dev.transparentcache.internal.tree;

/**
 * A range of keys and a summary of the rows in it. Neither ever changes: a node that needs other
 * fences or another summary is replaced.
 */
abstract sealed class Node<T extends Identified> permits Branch, Leaf {
  /** The least key that belongs here. */
  final long[] lower;

  /** The next node's lower fence, or {@link Layout#lastKey} itself if there is no next node. */
  final long[] upper;

  final long summary;

  Node(long[] lower, long[] upper, long summary) {
    this.lower = lower;
    this.upper = upper;
    this.summary = summary;
  }
}
