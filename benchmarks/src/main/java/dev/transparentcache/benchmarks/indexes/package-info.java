/** The paper's index benchmark, with the two baselines that it compares against. */
@NullMarked
package dev.transparentcache.benchmarks.indexes;

import org.jspecify.annotations.NullMarked;
