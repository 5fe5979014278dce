/** Drains the change log into the index, and says whether the cache is fresh enough to serve. */
@NullMarked
package dev.transparentcache.internal.feed;

import org.jspecify.annotations.NullMarked;
