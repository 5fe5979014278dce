/** Each region's entries, and the bound on all of them. */
@NullMarked
package dev.transparentcache.internal.store;

import org.jspecify.annotations.NullMarked;
