/** The rules for when to serve, fill and evict, apart from how Hibernate asks. */
@NullMarked
package dev.transparentcache.internal.core;

import org.jspecify.annotations.NullMarked;
