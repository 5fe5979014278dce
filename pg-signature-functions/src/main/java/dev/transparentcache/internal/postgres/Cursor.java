package dev.transparentcache.internal.postgres;

/** A place in the change log: everything visible in the snapshot has been read. */
public record Cursor(String epoch, Snapshot snapshot) {}
