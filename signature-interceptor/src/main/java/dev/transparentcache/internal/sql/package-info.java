/** What can be told from the tokens of a statement alone. */
@NullMarked
package dev.transparentcache.internal.sql;

import org.jspecify.annotations.NullMarked;
