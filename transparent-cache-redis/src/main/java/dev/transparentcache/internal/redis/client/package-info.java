/** The connection to Redis. The only package that knows the client library. */
@NullMarked
package dev.transparentcache.internal.redis.client;

import org.jspecify.annotations.NullMarked;
