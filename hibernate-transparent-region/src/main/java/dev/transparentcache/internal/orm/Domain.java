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
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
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

  /** A nested select may be a subselect fetch. */
  private record Candidates(
      List<EntityRows> entities,
      Set<String> collections,
      Purpose collectionPurpose,
      boolean nested) {}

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
                    CachedCollection.of(
                        factory.getMappingMetamodel().getCollectionDescriptor(access.role()),
                        facts))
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
    DomainLoad load = new DomainLoad(state, call.context());
    for (EntityRows rows : candidates.entities()) {
      WatchedPlan plan = plan(rows.shape(), Purpose.ENTITY, state);
      if (plan != null && !rows.mayTakeStateFrom(state.session())) {
        load.expect(rows, plan);
      }
    }
    // A query's join fetch may filter the collection that it fills.
    if (!call.isQuery()
        && !call.locks()
        && !candidates.collections().isEmpty()
        && !mayFetchBySubselect(candidates, state)) {
      WatchedPlan plan =
          plan(engine.shapes().of(call.sql()), candidates.collectionPurpose(), state);
      if (plan != null) {
        load.expect(candidates.collections(), plan);
      }
    }
    return load.isEmpty() ? null : load;
  }

  /** Whether the session's filters keep it from sharing the entities and natural ids of a role. */
  boolean isFiltered(String role, SharedSessionContractImplementor session) {
    EntityRows rows =
        session.getLoadQueryInfluencers().hasEnabledFilters() ? entities.get(role) : null;
    return rows != null && rows.isFilteredIn(session);
  }

  /** Such a fetch finds no elements for an owner that has left the original result. */
  private boolean mayFetchBySubselect(Candidates candidates, SessionState state) {
    return candidates.nested()
        && candidates.collections().stream()
            .map(role -> Objects.requireNonNull(collections.get(role)).persister())
            .anyMatch(state.session().getLoadQueryInfluencers()::effectiveSubselectFetchEnabled);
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
    List<CachedCollection> loadable =
        collections.values().stream()
            .filter(collection -> collection.table() == null || names.contains(collection.table()))
            .toList();
    Set<String> columns =
        loadable.stream().anyMatch(collection -> collection.columns() == null)
            ? null
            : loadable.stream()
                .flatMap(collection -> Objects.requireNonNull(collection.columns()).stream())
                .collect(Collectors.toSet());
    return new Candidates(
        entities.values().stream().filter(rows -> rows.mayBeIn(names)).toList(),
        loadable.stream()
            .map(collection -> collection.persister().getRole())
            .collect(Collectors.toSet()),
        new Purpose(new QueryParser.Use(false, columns), false),
        nested);
  }
}
