/** The filter, the interceptor and the endpoints behind the web module. */
@NullMarked
package dev.transparentcache.internal.http;

import org.jspecify.annotations.NullMarked;
