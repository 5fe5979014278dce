/** What Spring Boot finds by itself. Nothing outside this package refers to it or to Spring. */
@NullMarked
package dev.transparentcache.internal.spring;

import org.jspecify.annotations.NullMarked;
