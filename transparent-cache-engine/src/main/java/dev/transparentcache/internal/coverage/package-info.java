/** Finds the entries whose rows answer another select, and makes its result from them. */
@NullMarked
package dev.transparentcache.internal.coverage;

import org.jspecify.annotations.NullMarked;
