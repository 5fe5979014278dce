/** The data and the operations of each workload, as ordinary Hibernate code. */
@NullMarked
package dev.transparentcache.benchmarks.workloads;

import org.jspecify.annotations.NullMarked;
