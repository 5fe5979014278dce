/** What is stored, as bytes and names. */
@NullMarked
package dev.transparentcache.internal.redis.codec;

import org.jspecify.annotations.NullMarked;
