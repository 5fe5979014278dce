/** The algebra that a statement is reduced to, and the plan that says how to watch it. */
@NullMarked
package dev.transparentcache.internal.signature;

import org.jspecify.annotations.NullMarked;
