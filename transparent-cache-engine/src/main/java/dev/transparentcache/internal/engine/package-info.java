/** Wires the parts together. */
@NullMarked
package dev.transparentcache.internal.engine;

import org.jspecify.annotations.NullMarked;
