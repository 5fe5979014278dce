package dev.transparentcache.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * Marks the entry of a load, as opposed to a query's.
 *
 * @param plainLoadOf the entity or collection, if a session with no options would run this load
 * @param seeded its row came from another select's result
 * @param rowsIfComplete with fewer rows, the load may lack an entity that it has asked for
 */
public record LoadTag(
    Subject subject, @Nullable String plainLoadOf, boolean seeded, int rowsIfComplete) {
  /** Of a load by one key. */
  public LoadTag(Subject subject, @Nullable String plainLoadOf, boolean seeded) {
    this(subject, plainLoadOf, seeded, subject.kind() == Subject.Kind.ENTITY ? 1 : 0);
  }
}
