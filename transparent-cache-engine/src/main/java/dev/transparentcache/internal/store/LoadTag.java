package dev.transparentcache.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * Marks the entry of a load, as opposed to a query's.
 *
 * @param plainLoadOf the entity or collection, if a session with no options would run this load
 * @param seeded its row came from another select's result
 */
public record LoadTag(Subject subject, @Nullable String plainLoadOf, boolean seeded) {}
