/**
 * Hooks the cache into Hibernate's start-up. Each hook is inert unless the region factory is ours.
 */
@NullMarked
package dev.transparentcache.internal.boot;

import org.jspecify.annotations.NullMarked;
