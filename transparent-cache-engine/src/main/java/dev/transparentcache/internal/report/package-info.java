/** What the cache says of itself: the log, counts and explanations. */
@NullMarked
package dev.transparentcache.internal.report;

import org.jspecify.annotations.NullMarked;
