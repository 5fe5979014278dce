package dev.transparentcache.internal.signature;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A parsed statement with its names resolved.
 *
 * @param clockParameters those that PostgreSQL might read as a date or time
 */
public record Query(
    Rows rows, Map<Integer, Source> sources, @Nullable Page page, List<Integer> clockParameters) {}
