package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.Engine;
import dev.transparentcache.internal.core.Purpose;
import dev.transparentcache.internal.core.QueryShape;
import dev.transparentcache.internal.core.WatchedPlan;
import dev.transparentcache.internal.feed.Log;
import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.sql.BoundedMap;
import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.CollectionPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableConsumer;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.internal.EntityCollectionPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/**
 * The cached entities and collections of one factory, and which of them a select may load.
 *
 * <p>An entity is watched by its own rows, whichever select loaded it. A collection is watched like
 * the loader's select that it came from, as if that were a cached query.
 */
final class Domain {
  private final Engine engine;
  private final Map<String, EntityRows> entities = new ConcurrentHashMap<>();
  private final Map<String, CachedCollection> collections = new ConcurrentHashMap<>();
  private final BoundedMap<String, Candidates> bySql;

  /** Null in {@code columns} if a formula makes every selected column count. */
  private record CachedCollection(
      String role, @Nullable String table, @Nullable Set<String> columns, boolean bySubselect) {}

  private record Candidates(
      List<EntityRows> entities, Set<String> collections, Purpose collectionPurpose) {}

  Domain(Engine engine) {
    this.engine = engine;
    this.bySql = new BoundedMap<>(engine.settings().maxStatements());
  }

  void add(DomainAccess access, SessionFactoryImplementor factory, MappingFacts facts) {
    Faults.contain(
        "reading the mapping",
        reason -> Log.warn("Transparent Cache does not cache " + access.role() + ": " + reason),
        () ->
            access instanceof DomainAccess.Collections
                ? collections.put(
                    access.role(),
                    describe(factory.getMappingMetamodel().getCollectionDescriptor(access.role())))
                : entities.computeIfAbsent(
                    access.role(),
                    role ->
                        new EntityRows(
                            factory.getMappingMetamodel().getEntityDescriptor(role),
                            facts,
                            engine.shapes())));
  }

  boolean isEmpty() {
    return entities.isEmpty() && collections.isEmpty();
  }

  /** Plans what the select may load, since triggers must be in place before it runs. */
  @Nullable DomainLoad loadFor(SelectCall call, SessionState state) {
    // Native SQL can call any values an entity.
    if (isEmpty() || call.sql().length() > QueryParser.MAX_LENGTH || call.isNative()) {
      return null;
    }
    Candidates candidates = bySql.get(call.sql(), this::candidates);
    DomainLoad load = new DomainLoad(state);
    for (EntityRows rows : candidates.entities()) {
      WatchedPlan plan = plan(rows.shape(), Purpose.ENTITY, state);
      if (plan != null && !rows.mayTakeStateFrom(state.session())) {
        load.expect(rows, plan);
      }
    }
    // A query's join fetch may filter the collection that it fills.
    if (!call.isQuery() && !call.locks() && !candidates.collections().isEmpty()) {
      WatchedPlan plan =
          plan(engine.shapes().of(call.sql()), candidates.collectionPurpose(), state);
      if (plan != null) {
        load.expect(candidates.collections(), plan);
      }
    }
    return load.isEmpty() ? null : load;
  }

  private @Nullable WatchedPlan plan(QueryShape shape, Purpose purpose, SessionState state) {
    return Faults.contain(
        "planning a load", shape::notKept, () -> engine.planner().planFor(shape, purpose, state));
  }

  private Candidates candidates(String sql) {
    Tokens tokens = new Tokens(sql);
    Set<String> names =
        IntStream.range(0, tokens.size())
            .mapToObj(tokens::get)
            .filter(Token::isName)
            .map(Token::text)
            .collect(Collectors.toSet());
    boolean nested =
        IntStream.range(1, tokens.size()).anyMatch(i -> tokens.match(i, "in", "(", "select"));
    // A subselect fetch finds no elements for an owner that has left the original result.
    List<CachedCollection> loadable =
        collections.values().stream()
            .filter(
                collection ->
                    (collection.table() == null || names.contains(collection.table()))
                        && !(nested && collection.bySubselect()))
            .toList();
    Set<String> columns =
        loadable.stream().anyMatch(collection -> collection.columns() == null)
            ? null
            : loadable.stream()
                .flatMap(collection -> Objects.requireNonNull(collection.columns()).stream())
                .collect(Collectors.toSet());
    return new Candidates(
        entities.values().stream().filter(rows -> rows.mayBeIn(names)).toList(),
        loadable.stream().map(CachedCollection::role).collect(Collectors.toSet()),
        new Purpose(new QueryParser.Use(false, columns), false));
  }

  /**
   * A collection of entities keeps only their identifiers, so their other columns do not matter.
   */
  private static CachedCollection describe(CollectionPersister persister) {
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
        persister.getRole(),
        EntityRows.plainName(mapping.getKeyDescriptor().getKeyTable()),
        columns,
        persister.isSubselectLoadable());
  }
}
