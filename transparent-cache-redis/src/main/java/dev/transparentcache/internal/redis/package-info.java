/** The shared tier: results in Redis, and the revisions that prove them current. */
@NullMarked
package dev.transparentcache.internal.redis;

import org.jspecify.annotations.NullMarked;
