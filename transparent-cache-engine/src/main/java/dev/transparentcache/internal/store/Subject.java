package dev.transparentcache.internal.store;

import java.util.List;

/**
 * What the eviction API calls an entry by.
 *
 * @param role the root entity or the collection
 * @param id the bound values of one identifier; none for a load that may hold any
 */
public record Subject(Kind kind, String role, List<Object> id) {
  public enum Kind {
    ENTITY,
    COLLECTION,
    NATURAL_ID
  }

  public Subject {
    id = id.stream().map(Subject::widened).toList();
  }

  public Subject withAnyId() {
    return new Subject(kind, role, List.of());
  }

  /** Callers of the API mix the integer types up. */
  private static Object widened(Object value) {
    return value instanceof Integer || value instanceof Short || value instanceof Byte
        ? (Object) ((Number) value).longValue()
        : value;
  }
}
