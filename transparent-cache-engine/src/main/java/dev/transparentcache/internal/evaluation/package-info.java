/** Sorts, pages and aggregates rows in Java, exactly as PostgreSQL does. */
@NullMarked
package dev.transparentcache.internal.evaluation;

import org.jspecify.annotations.NullMarked;
