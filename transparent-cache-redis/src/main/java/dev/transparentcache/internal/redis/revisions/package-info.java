/** Subspaces and their revisions. Nothing here does I/O. */
@NullMarked
package dev.transparentcache.internal.redis.revisions;

import org.jspecify.annotations.NullMarked;
