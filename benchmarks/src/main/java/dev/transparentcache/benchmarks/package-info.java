/** Runs the workloads against each contender, and writes the report. */
@NullMarked
package dev.transparentcache.benchmarks;

import org.jspecify.annotations.NullMarked;
