package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.feed.LoadConditions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hibernate.binder.internal.TenantIdBinder;
import org.hibernate.boot.Metadata;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.Selectable;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.CollectionType;
import org.hibernate.type.CompositeType;
import org.hibernate.type.EntityType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** Reads from the mapping how entities are found. */
final class MappedLoads {
  private MappedLoads() {}

  /** Whether SQL of the application's own, which may read any table, decides on some entity. */
  static boolean areOpaque(Metadata metadata) {
    // A filter's conditions are in a class that has moved between versions.
    return metadata.getFilterDefinitions().values().stream()
            .anyMatch(
                filter ->
                    filter.isAppliedToLoadByKey()
                        && !filter.getFilterName().equals(TenantIdBinder.FILTER_NAME))
        || metadata.getEntityBindings().stream()
            .anyMatch(
                entity ->
                    entity.getLoaderName() != null
                        || entity.getTable().isSubselect()
                        || mayReadTables(entity.getWhere())
                        || (entity.getDiscriminator() != null
                            && entity.getDiscriminator().getSelectables().stream()
                                .map(Selectable::getText)
                                .anyMatch(MappedLoads::mayReadTables)));
  }

  static LoadConditions conditions(SessionFactoryImplementor factory, boolean opaque) {
    List<EntityPersister> entities = new ArrayList<>();
    factory.getMappingMetamodel().forEachEntityDescriptor(entities::add);
    Map<String, Set<String>> keys = new HashMap<>();
    Set<String> restricted = new TreeSet<>();
    for (EntityPersister entity : entities) {
      for (String table : tablesOf(entity)) {
        keys.computeIfAbsent(table, any -> new TreeSet<>())
            .addAll(namesOf(entity.getIdentifierColumnNames()));
      }
      if (entity.getSoftDeleteMapping() != null
          || VersionedCalls.hasAuxiliaryMapping(entity)
          || entity.hasWhereRestrictions()
          || entity.hasFilterForLoadByKey()
          || entity.getDiscriminatorMapping() != null
          || tablesOf(entity).size() > 1) {
        restricted.addAll(tablesOf(entity));
      }
      referencesOf(entity)
          .filter(reference -> !reference.isReferenceToPrimaryKey())
          .forEach(reference -> restricted.addAll(tablesOf(reference, factory)));
    }
    // A load may join its references, and then finds its own row only along with their targets.
    for (int before = 0; before < restricted.size(); ) {
      before = restricted.size();
      for (EntityPersister entity : entities) {
        if (referencesOf(entity)
            .anyMatch(
                reference -> !Collections.disjoint(tablesOf(reference, factory), restricted))) {
          restricted.addAll(tablesOf(entity));
        }
      }
    }
    return new LoadConditions(keys, restricted, opaque);
  }

  /**
   * As a subquery or a call does. The catalog is asked about the calls that need no parenthesis.
   */
  private static boolean mayReadTables(@Nullable String condition) {
    return condition != null && condition.contains("(");
  }

  private static Stream<EntityType> referencesOf(EntityPersister entity) {
    return Stream.concat(
            Stream.of(entity.getIdentifierType()), Stream.of(entity.getPropertyTypes()))
        .flatMap(type -> referencesIn(type, entity.getFactory()));
  }

  private static Stream<EntityType> referencesIn(Type type, SessionFactoryImplementor factory) {
    if (type instanceof CollectionType collection) {
      return referencesIn(collection.getElementType(factory), factory);
    } else if (type instanceof CompositeType parts) {
      return Stream.of(parts.getSubtypes()).flatMap(part -> referencesIn(part, factory));
    }
    return type instanceof EntityType reference ? Stream.of(reference) : Stream.empty();
  }

  private static List<String> tablesOf(EntityType reference, SessionFactoryImplementor factory) {
    return tablesOf(
        factory.getMappingMetamodel().getEntityDescriptor(reference.getAssociatedEntityName()));
  }

  private static List<String> tablesOf(EntityPersister entity) {
    return namesOf(entity.getPropertySpaces());
  }

  private static List<String> namesOf(String[] spelt) {
    return Stream.of(spelt).filter(Objects::nonNull).map(LoadConditions::nameOf).toList();
  }
}
