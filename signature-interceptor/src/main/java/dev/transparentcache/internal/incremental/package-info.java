/** What it takes to keep a select's result current: exact expressions, and residual queries. */
@NullMarked
package dev.transparentcache.internal.incremental;

import org.jspecify.annotations.NullMarked;
