/** What becomes of an entry that a change has matched: it is evicted, patched or repaired. */
@NullMarked
package dev.transparentcache.internal.maintenance;

import org.jspecify.annotations.NullMarked;
