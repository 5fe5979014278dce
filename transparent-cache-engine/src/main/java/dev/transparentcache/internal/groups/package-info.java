/** Learns which loads follow a select, and fetches them together when it misses. */
@NullMarked
package dev.transparentcache.internal.groups;

import org.jspecify.annotations.NullMarked;
