/** The database side: installing the SQL functions, and reading the catalog and the change log. */
@NullMarked
package dev.transparentcache.internal.postgres;

import org.jspecify.annotations.NullMarked;
