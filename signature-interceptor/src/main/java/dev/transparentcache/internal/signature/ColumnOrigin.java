package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Relation;

/** The column of a table that a column of a result passes on unchanged, also through views. */
public record ColumnOrigin(Relation table, Field field) {}
