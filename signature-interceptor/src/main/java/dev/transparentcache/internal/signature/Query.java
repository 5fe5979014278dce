package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.exact.ExactQuery;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A parsed statement with its names resolved. */
public record Query(
    Rows rows,
    Map<Integer, Source> sources,
    @Nullable Page page,
    ValueRules rules,
    List<Optional<ColumnOrigin>> origins,
    @Nullable ExactQuery exact) {}
