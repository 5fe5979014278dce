/** Watches what the application does with its connections, and what it binds. */
@NullMarked
package dev.transparentcache.internal.jdbc;

import org.jspecify.annotations.NullMarked;
