package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.signature.Uncacheable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CollectionPart;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableConsumer;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.internal.EntityCollectionPart;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.sql.results.graph.collection.LoadingCollectionEntry;
import org.jspecify.annotations.Nullable;

/**
 * What a collection's entries hold. One of entities keeps only their identifiers, so their other
 * columns do not matter.
 *
 * @param columns null if a formula makes every selected column count
 */
record CachedCollection(
    CollectionPersister persister, @Nullable String table, @Nullable Set<String> columns) {
  static CachedCollection of(CollectionPersister persister, MappingFacts facts) {
    PluralAttributeMapping mapping = persister.getAttributeMapping();
    List<SelectableMapping> kept = new ArrayList<>();
    SelectableConsumer keep = (index, selectable) -> kept.add(selectable);
    mapping.getKeyDescriptor().visitKeySelectables(keep);
    mapping.getKeyDescriptor().visitTargetSelectables(keep);
    for (CollectionPart part :
        Arrays.asList(
            mapping.getElementDescriptor(),
            mapping.getIndexDescriptor(),
            mapping.getIdentifierDescriptor())) {
      if (part instanceof EntityCollectionPart entity) {
        entity.getAssociatedEntityMappingType().getIdentifierMapping().forEachSelectable(keep);
      }
      if (part != null
          && !(part instanceof EntityCollectionPart entity
              && entity.getCardinality() == EntityCollectionPart.Cardinality.ONE_TO_MANY)) {
        part.forEachSelectable(keep);
        requireSelfContained(part, facts);
      }
    }
    kept.forEach(selectable -> Copies.requireInRow(selectable.getJdbcMapping().getJdbcType()));
    Set<String> columns =
        kept.stream().anyMatch(SelectableMapping::isFormula)
            ? null
            : kept.stream()
                .map(
                    selectable ->
                        String.valueOf(EntityRows.plainName(selectable.getSelectionExpression())))
                .collect(Collectors.toSet());
    return new CachedCollection(
        persister, EntityRows.plainName(mapping.getKeyDescriptor().getKeyTable()), columns);
  }

  /**
   * Whether what Hibernate offers is just what the select found. It may have applied the session's
   * queued additions, and a set or map drops entities that are equal in columns which are not
   * watched.
   *
   * @param loading null if the select found no rows for the collection
   */
  static boolean isAsRead(
      CollectionPersister persister, @Nullable LoadingCollectionEntry loading, Object offered) {
    if (loading == null) {
      return persister.getCacheEntryStructure().destructure(offered, persister.getFactory())
              instanceof CollectionCacheEntry entry
          && entry.getState().length == 0;
    }
    PluralAttributeMapping mapping = persister.getAttributeMapping();
    Set<Object> read = Collections.newSetFromMap(new IdentityHashMap<>());
    if (loading.getCollectionInstance() instanceof Set<?> set
        && mayHoldEntities(mapping.getElementDescriptor())) {
      loading.load(read::addAll);
      return set.size() == read.size();
    } else if (loading.getCollectionInstance() instanceof Map<?, ?> map
        && mayHoldEntities(mapping.getIndexDescriptor())) {
      loading.load(pairs -> pairs.forEach(pair -> read.add(((Object[]) pair)[0])));
      return map.size() == read.size();
    }
    // Where a bag is joined to its owner, any other join can repeat its elements.
    return persister.hasIndex()
        || loading.getCollectionInstance() instanceof Set
        || loading.getInitializer().getNavigablePath().getParent() == null;
  }

  private static boolean mayHoldEntities(CollectionPart part) {
    return !(part instanceof BasicValuedModelPart);
  }

  private static void requireSelfContained(ModelPart part, MappingFacts facts) {
    if (part instanceof EmbeddableValuedModelPart embedded) {
      embedded
          .getEmbeddableTypeDescriptor()
          .getAttributeMappings()
          .forEach(attribute -> requireSelfContained(attribute, facts));
    } else if (part instanceof ToOneAttributeMapping association
        && facts.dependsOnFarRow(association)) {
      throw new Uncacheable(
          "its embeddables have an association that depends on the row at its far end");
    }
  }
}
