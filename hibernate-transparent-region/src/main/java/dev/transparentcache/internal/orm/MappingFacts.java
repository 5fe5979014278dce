package dev.transparentcache.internal.orm;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;

/** What Hibernate's boot model says of entities and its runtime model does not. */
public final class MappingFacts {
  private final Map<String, String> restrictions = new HashMap<>();
  private final Set<String> customLoaders = new HashSet<>();

  public MappingFacts(Metadata metadata) {
    for (PersistentClass entity : metadata.getEntityBindings()) {
      if (entity.getWhere() != null && !entity.getWhere().isBlank()) {
        restrictions.put(entity.getEntityName(), entity.getWhere());
      }
      if (entity.getLoaderName() != null) {
        customLoaders.add(entity.getEntityName());
      }
    }
  }

  Optional<String> restriction(String entityName) {
    return Optional.ofNullable(restrictions.get(entityName));
  }

  /** Whether what Hibernate caches of the association is more than its foreign key says. */
  boolean dependsOnFarRow(ToOneAttributeMapping association) {
    EntityMappingType target = association.getEntityMappingType();
    return association.hasNotFoundAction()
        || !association.isReferenceToPrimaryKey()
        || restrictions.containsKey(target.getRootEntityDescriptor().getEntityName())
        || target.getSoftDeleteMapping() != null;
  }

  boolean hasCustomLoader(String entityName) {
    return customLoaders.contains(entityName);
  }
}
