package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import dev.transparentcache.internal.store.Subject;
import jakarta.persistence.Cacheable;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.metamodel.MappingMetamodel;
import org.hibernate.metamodel.mapping.Bindable;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.model.domain.NavigableRole;
import org.jspecify.annotations.Nullable;

/** What the mapping's annotations and {@code cache_all_queries} say is cached, and where. */
final class CachedRoles {
  private final Map<String, CachedRole> entities = new HashMap<>();
  private final Map<String, CachedRole> naturalIds = new HashMap<>();
  private final Map<String, CachedRole> collections = new HashMap<>();

  /** Of the hierarchies that have opted out altogether. */
  private final Set<String> optedOutTables = new HashSet<>();

  /** Not cached, though another class of their hierarchy is. */
  private final Set<Class<?>> uncachedClasses = new HashSet<>();

  /** The roots of those hierarchies. */
  private final Set<String> partlyCached = new HashSet<>();

  /** Caches nothing. */
  CachedRoles() {}

  /** What no annotation has chosen goes to the fallback, if there is one. */
  CachedRoles(MappingMetamodel model, List<DomainRegion> regions, @Nullable StoreRegion fallback) {
    Set<String> declared =
        regions.stream().flatMap(DomainRegion::cachedTypes).collect(Collectors.toSet());
    java.util.function.Predicate<EntityMappingType> optsOut =
        type ->
            !declared.contains(type.getEntityName())
                && optsOut(type.getEntityPersister().getMappedClass());
    java.util.function.Predicate<EntityMappingType> cached =
        type ->
            declared.contains(type.getEntityName()) || (fallback != null && !optsOut.test(type));
    Set<String> otherTables = new HashSet<>();
    model.forEachEntityDescriptor(
        entity -> {
          NavigableRole root = entity.getRootEntityDescriptor().getNavigableRole();
          boolean anyCached = withSubtypes(entity).anyMatch(cached);
          StoreRegion unnamed = anyCached ? fallback : null;
          Bindable id = entity.getIdentifierMapping();
          add(
              entities,
              Subject.Kind.ENTITY,
              entity.getEntityName(),
              root,
              withSubtypes(entity).anyMatch(type -> declared.contains(type.getEntityName()))
                  ? regions
                  : List.of(),
              unnamed,
              id);
          if (entity.hasNaturalIdentifier()) {
            add(
                naturalIds,
                Subject.Kind.NATURAL_ID,
                entity.getEntityName(),
                root,
                regions,
                unnamed,
                id);
          }
          if (!cached.test(entity)
              && withSubtypes(entity.getRootEntityDescriptor()).anyMatch(cached)) {
            uncachedClasses.add(entity.getMappedClass());
            partlyCached.add(root.getFullPath());
          }
          (withSubtypes(entity.getRootEntityDescriptor()).allMatch(optsOut)
                  ? optedOutTables
                  : otherTables)
              .addAll(plainNames(entity.getPropertySpaces()));
        });
    model.forEachCollectionDescriptor(
        collection -> {
          ForeignKeyDescriptor key = collection.getAttributeMapping().getKeyDescriptor();
          boolean ownerOptsOut =
              withSubtypes(collection.getOwnerEntityPersister()).allMatch(optsOut);
          add(
              collections,
              Subject.Kind.COLLECTION,
              collection.getRole(),
              collection.getNavigableRole(),
              regions,
              ownerOptsOut ? null : fallback,
              key);
          (collections.containsKey(collection.getRole()) || !ownerOptsOut
                  ? new HashSet<String>()
                  : optedOutTables)
              .addAll(plainNames(key.getKeyTable()));
        });
    optedOutTables.removeAll(otherTables);
  }

  boolean isEmpty() {
    return entities.isEmpty() && collections.isEmpty() && naturalIds.isEmpty();
  }

  @Nullable CachedRole find(Subject.Kind kind, String name) {
    return ofKind(kind).get(name);
  }

  Collection<CachedRole> all(Subject.Kind kind) {
    return ofKind(kind).values();
  }

  boolean namesOptedOutTable(String sql) {
    if (optedOutTables.isEmpty()) {
      return false;
    }
    Tokens tokens = new Tokens(sql);
    return IntStream.range(0, tokens.size())
        .anyMatch(
            i ->
                tokens.get(i).isName()
                    && optedOutTables.contains(tokens.get(i).text())
                    && !isColumn(tokens, i));
  }

  /** Whether an entity of this type may be of a class that is not cached. */
  boolean hasUncachedSubtype(EntityMappingType type) {
    return withSubtypes(type)
        .anyMatch(each -> uncachedClasses.contains(each.getEntityPersister().getMappedClass()));
  }

  /** Whether a load for the role may return an entity of a class that is not cached. */
  boolean mayLoadUncachedClass(CachedRole role) {
    return partlyCached.contains(role.root().getFullPath());
  }

  /** Whether a select's result has an entity of a class that is not cached in it. */
  boolean holdsUncachedClass(@Nullable Object result) {
    if (uncachedClasses.isEmpty() || result == null) {
      return false;
    } else if (result instanceof List<?> rows) {
      return rows.stream().anyMatch(this::holdsUncachedClass);
    } else if (result instanceof Object[] columns) {
      return Arrays.stream(columns).anyMatch(this::holdsUncachedClass);
    }
    return Hibernate.isInitialized(result)
        && uncachedClasses.contains(Hibernate.unproxy(result).getClass());
  }

  private Map<String, CachedRole> ofKind(Subject.Kind kind) {
    return switch (kind) {
      case ENTITY -> entities;
      case COLLECTION -> collections;
      case NATURAL_ID -> naturalIds;
    };
  }

  private static void add(
      Map<String, CachedRole> roles,
      Subject.Kind kind,
      String name,
      NavigableRole root,
      List<DomainRegion> regions,
      @Nullable StoreRegion fallback,
      Bindable key) {
    DomainRegion declared =
        regions.stream().filter(region -> region.holds(kind, root)).findAny().orElse(null);
    StoreRegion region = declared != null ? declared : fallback;
    if (region != null) {
      roles.put(name, new CachedRole(kind, name, root, region, declared != null, key));
    }
  }

  /** Hibernate's aliases end in an underscore and a number, and a schema's name does not. */
  private static boolean isColumn(Tokens tokens, int at) {
    return tokens.get(at - 1).is(".") && tokens.get(at - 2).text().matches(".*\\d_\\d+");
  }

  /** The nearest {@code @Cacheable} decides. */
  private static boolean optsOut(@Nullable Class<?> type) {
    Cacheable cacheable = type == null ? null : type.getDeclaredAnnotation(Cacheable.class);
    return cacheable != null ? !cacheable.value() : type != null && optsOut(type.getSuperclass());
  }

  private static Stream<EntityMappingType> withSubtypes(EntityMappingType type) {
    return Stream.concat(Stream.of(type), type.getSubMappingTypes().stream());
  }

  /** Without their schemas and quotes. A subselect has none. */
  private static List<String> plainNames(String... tables) {
    return Arrays.stream(tables)
        .map(Tokens::new)
        .map(tokens -> tokens.get(tokens.size() - 1))
        .filter(Token::isName)
        .map(Token::text)
        .toList();
  }
}
