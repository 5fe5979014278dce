/** A select's rows and their key: recorded from the driver, and replayed in its place. */
@NullMarked
package dev.transparentcache.internal.rows;

import org.jspecify.annotations.NullMarked;
