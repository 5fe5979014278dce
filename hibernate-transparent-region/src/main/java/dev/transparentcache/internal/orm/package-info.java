/** Hibernate's cache regions and its select executor, in terms of the core's rules. */
@NullMarked
package dev.transparentcache.internal.orm;

import org.jspecify.annotations.NullMarked;
