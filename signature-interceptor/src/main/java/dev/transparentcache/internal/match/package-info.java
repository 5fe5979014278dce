/** Predicates with their values bound, and how they are checked against row images. */
@NullMarked
package dev.transparentcache.internal.match;

import org.jspecify.annotations.NullMarked;
