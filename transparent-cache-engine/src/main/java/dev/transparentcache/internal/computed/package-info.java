/** Values that are computed from selects, and kept until one of those changes. */
@NullMarked
package dev.transparentcache.internal.computed;

import org.jspecify.annotations.NullMarked;
