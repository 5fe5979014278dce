package dev.transparentcache.internal.computed;

import org.jspecify.annotations.Nullable;

/** A value, with what it rests on. */
public record Kept(@Nullable Object value, Reads reads, long bytes) {}
