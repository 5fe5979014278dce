/** What Spring Boot finds by itself. Nothing outside this package imports it or Spring. */
@NullMarked
package dev.transparentcache.internal.spring;

import org.jspecify.annotations.NullMarked;
