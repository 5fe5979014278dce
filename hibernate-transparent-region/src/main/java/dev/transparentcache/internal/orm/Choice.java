package dev.transparentcache.internal.orm;

import org.hibernate.CacheMode;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.jspecify.annotations.Nullable;

/**
 * That a select is to be cached, and where.
 *
 * @param role null for a query
 * @param explicit a hint or an annotation chose it
 * @param mapping null if it depends on the columns of the result
 */
record Choice(
    StoreRegion region,
    @Nullable CachedRole role,
    boolean explicit,
    CacheMode mode,
    SelectProfile profile,
    @Nullable JdbcValuesMapping mapping)
    implements Verdict {}
