/** What becomes of the entries that the index reports. */
@NullMarked
package dev.transparentcache.internal.maintenance;

import org.jspecify.annotations.NullMarked;
