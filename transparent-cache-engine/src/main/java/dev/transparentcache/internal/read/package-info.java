/** When to serve and when to fill. */
@NullMarked
package dev.transparentcache.internal.read;

import org.jspecify.annotations.NullMarked;
