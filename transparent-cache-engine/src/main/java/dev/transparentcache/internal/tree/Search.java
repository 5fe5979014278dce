package dev.transparentcache.internal.tree;

/** One search of a {@link SummaryTree}: a range of keys, and tests for what lies within it. */
abstract class Search {
  /** No row with a smaller major matches. */
  final long firstMajor;

  /** No greater key matches. Its id is {@code Long.MAX_VALUE}. */
  final long[] lastKey;

  Search(long firstMajor, long[] lastKey) {
    this.firstMajor = firstMajor;
    this.lastKey = lastKey;
  }

  /** False only if no row can match in a node with this summary and this upper fence's major. */
  abstract boolean admits(long summary, long upperMajor);

  /** Whether a row that lies within the range and has this value matches. */
  abstract boolean matches(long value);
}
