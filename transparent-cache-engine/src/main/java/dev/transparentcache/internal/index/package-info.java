/** Finds the cached results that a batch of update signatures touches. */
@NullMarked
package dev.transparentcache.internal.index;

import org.jspecify.annotations.NullMarked;
