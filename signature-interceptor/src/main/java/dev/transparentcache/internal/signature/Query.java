package dev.transparentcache.internal.signature;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A parsed statement with its names resolved. */
public record Query(
    Rows rows, Map<Integer, Source> sources, @Nullable Page page, ValueRules rules) {}
