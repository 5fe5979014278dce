/** A statement exactly as it was written, and when one result holds another. */
@NullMarked
package dev.transparentcache.internal.exact;

import org.jspecify.annotations.NullMarked;
