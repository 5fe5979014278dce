/** Spring's cache abstraction on computed values. */
@NullMarked
package dev.transparentcache.internal.springcache;

import org.jspecify.annotations.NullMarked;
