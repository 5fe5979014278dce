/** Ehcache as the tier that holds a region's rows. */
@NullMarked
package dev.transparentcache.internal.ehcache;

import org.jspecify.annotations.NullMarked;
