package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.containment.Selection;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.store.Subject;
import java.util.Arrays;
import java.util.stream.Stream;
import org.hibernate.loader.ast.internal.SingleIdEntityLoaderProvidedQueryImpl;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.jspecify.annotations.Nullable;

/** Tells from a select's row count whether it may lack an entity that a reference has asked for. */
final class Completeness {
  private Completeness() {}

  /** With fewer rows it may. That is 0 for a select that follows no reference. */
  static int rowsIfComplete(SelectCall call, SelectLookup lookup, ColumnReaders readers) {
    CachedRole role = lookup.choice().role();
    if (role == null) {
      // Hibernate runs such a loader as a query like any other.
      return hasOwnLoader(readers.entity()) ? 1 : 0;
    } else if (role.kind() != Subject.Kind.ENTITY) {
      return 0;
    }
    return LoadKind.of(call.context()) == LoadKind.SEVERAL ? ofBatch(lookup) : 1;
  }

  /** Any value may be a key. Rows can be counted only where each key has one. */
  private static int ofBatch(SelectLookup lookup) {
    long keys =
        Arrays.stream(lookup.values())
            .flatMap(
                value ->
                    value instanceof BoundValue.Elements array
                        ? array.values().stream()
                        : Stream.of(value))
            .filter(value -> !(value instanceof BoundValue.Null))
            .count();
    Selection select = lookup.plan().sharing().selection();
    return keys <= 1 || (select != null && select.from().isKeyed())
        ? (int) keys
        : Integer.MAX_VALUE;
  }

  private static boolean hasOwnLoader(@Nullable EntityMappingType entity) {
    return entity instanceof AbstractEntityPersister persister
        && persister.getSingleIdLoader() instanceof SingleIdEntityLoaderProvidedQueryImpl;
  }
}
