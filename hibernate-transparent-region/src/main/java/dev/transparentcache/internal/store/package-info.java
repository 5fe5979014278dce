/** Keeps cached values in Ehcache, and keeps the index in step with it. */
@NullMarked
package dev.transparentcache.internal.store;

import org.jspecify.annotations.NullMarked;
