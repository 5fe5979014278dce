/**
 * The indexes that find the query signatures an update signature may match: the Q-Tree for
 * intervals and the BF-Tree for bloom filters. Both are a {@code SummaryTree}, which holds all the
 * locking.
 */
@NullMarked
package dev.transparentcache.internal.tree;

import org.jspecify.annotations.NullMarked;
