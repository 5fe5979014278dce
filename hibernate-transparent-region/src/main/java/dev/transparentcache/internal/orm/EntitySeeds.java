package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.exact.KeyLookup;
import dev.transparentcache.internal.exact.Projection;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.plan.Planner;
import dev.transparentcache.internal.plan.Purpose;
import dev.transparentcache.internal.plan.QueryShape;
import dev.transparentcache.internal.plan.Shapes;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.read.Fill;
import dev.transparentcache.internal.read.Gate;
import dev.transparentcache.internal.read.Seeder;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.ValueRules;
import dev.transparentcache.internal.sql.Effect;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.LoadTag;
import dev.transparentcache.internal.store.StoredEntry;
import dev.transparentcache.internal.store.Subject;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.CacheMode;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.loader.ast.internal.SingleIdEntityLoaderStandardImpl;
import org.hibernate.loader.ast.spi.CascadingFetchProfile;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.internal.EntityCollectionPart;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.results.graph.FetchParent;
import org.hibernate.sql.results.graph.collection.internal.CollectionDomainResult;
import org.hibernate.sql.results.graph.entity.EntityResult;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.hibernate.sql.results.graph.entity.internal.EntityFetchJoinedImpl;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.jspecify.annotations.Nullable;

/** Finds the loads by identifier that a select's rows will answer, and fills them afterwards. */
final class EntitySeeds {
  private final CachedRoles roles;
  private final SelectProfiles profiles;
  private final Shapes shapes;
  private final Planner planner;
  private final Gate gate;
  private final ConnectionEvents events;

  /** Built as the persisters build theirs, so they write the same SQL. */
  private final Map<String, SingleIdEntityLoaderStandardImpl<?>> loaders =
      new ConcurrentHashMap<>();

  EntitySeeds(
      CachedRoles roles,
      SelectProfiles profiles,
      Shapes shapes,
      Planner planner,
      Gate gate,
      ConnectionEvents events) {
    this.roles = roles;
    this.profiles = profiles;
    this.shapes = shapes;
    this.planner = planner;
    this.gate = gate;
    this.events = events;
  }

  /** One entity's load, planned before the select runs, since its triggers must be in place. */
  final class Target {
    private final SelectCall call;
    private final CachedRole role;
    private final WatchedPlan plan;
    private final Reading reading;
    private final List<Projection> projections;
    private final boolean replaces;

    private Target(
        SelectCall call,
        CachedRole role,
        WatchedPlan plan,
        Reading reading,
        List<Projection> projections,
        boolean replaces) {
      this.call = call;
      this.role = role;
      this.plan = plan;
      this.reading = reading;
      this.projections = projections;
      this.replaces = replaces;
    }

    WatchedPlan plan() {
      return plan;
    }

    SelectProfile source() {
      return profiles.of(call.sql());
    }

    /** The select's values are null if they are unknown. */
    void sow(Fill fill, Reading offered, ResultRows rows, Object @Nullable [] values)
        throws SQLException {
      for (Projection projection : projections) {
        if (values != null || projection.parameters().isEmpty()) {
          Seeder seeder =
              new Seeder(Objects.requireNonNull(plan.keyLookup()), projection, reading, offered);
          for (Seeder.Seed seed :
              seeder.seeds(
                  rows,
                  values != null ? values : new Object[0],
                  role.declared() ? Integer.MAX_VALUE : Seeder.MAX_UNCHOSEN_ROWS)) {
            sow(fill, seed);
          }
        }
      }
    }

    private void sow(Fill fill, Seeder.Seed seed) throws SQLException {
      EntryStore store = role.region().store();
      RowsKey key =
          new RowsKey(
              plan.shape().sql(),
              plan.context(),
              reading,
              seed.values(),
              RowsKey.Scope.of(call.session().getTenantIdentifier()));
      ValueRules rules = plan.plan().rules();
      if (rules.dependsOnClock(seed.values())
          || rules.mayRound(seed.values())
          || (!replaces && gate.isAsGoodAsNew(store, key))) {
        return;
      }
      LoadTag tag =
          new LoadTag(
              role.subject(seed.id()),
              SessionOptions.areUsual(call.session(), false) ? role.name() : null,
              true);
      if (fill.publishSeed(new StoredEntry.Place(store, key, tag), seed.rows(), plan)) {
        RegionCounts.put(call, role.region(), role);
      }
    }
  }

  /** Native SQL can call any values an entity, and gets none. */
  List<Target> expectedOf(SelectCall call, SessionState state, CacheMode mode) {
    List<Target> targets = new ArrayList<>();
    if (roles.isEmpty()) {
      return targets;
    }
    Faults.contain(
        "finding the entities in a select",
        reason -> {},
        () -> {
          JdbcValuesMapping mapping = ColumnReaders.fixedMapping(call.producer(), call.session());
          ObservedConnection connection = state.connection();
          if (mapping != null
              && !call.locks()
              && (connection == null || !connection.hasWritten())) {
            Set<EntityMappingType> types = new LinkedHashSet<>();
            mapping.getDomainResults().forEach(result -> addEntities(result, types));
            for (EntityMappingType type : types) {
              Optional.ofNullable(target(type, call, state, mode)).ifPresent(targets::add);
            }
          }
          return null;
        });
    return targets;
  }

  private @Nullable Target target(
      EntityMappingType type, SelectCall call, SessionState state, CacheMode mode) {
    CachedRole role = roles.find(Subject.Kind.ENTITY, type.getEntityName());
    boolean optedOut =
        call.isQuery() && Boolean.FALSE.equals(call.options().isResultCachingEnabled());
    if (role == null || (optedOut && !role.declared()) || roles.hasUncachedSubtype(type)) {
      return null;
    }
    SharedSessionContractImplementor session = call.session();
    JdbcOperation load = loadOf(type, session);
    SelectProfile source = profiles.of(call.sql());
    SelectProfile wanted = profiles.of(load.getSqlString());
    JdbcValuesMapping mapping =
        ColumnReaders.fixedMapping(VersionedCalls.producerOf(load), session);
    int tables = wanted.exact().map(exact -> exact.tables().size()).orElse(Integer.MAX_VALUE);
    if (mapping == null
        || wanted.equals(source)
        || wanted.readsOptedOutTable()
        || tables > source.exact().map(exact -> exact.tables().size()).orElse(0)
        || !events.effectOf(call.sql()).equals(Effect.READS)) {
      return null;
    }
    QueryShape shape = shapes.of(load.getSqlString());
    return Faults.contain(
        "planning a load",
        shape.activity()::notKept,
        () -> {
          WatchedPlan plan =
              shape.admitsSeeds(role.declared())
                  ? planner.planFor(shape, Purpose.LOAD, state)
                  : null;
          KeyLookup lookup = plan == null ? null : plan.keyLookup();
          List<Projection> projections =
              plan == null || lookup == null ? List.of() : source.projections(plan, lookup);
          return plan == null || projections.isEmpty()
              ? null
              : new Target(
                  call,
                  role,
                  plan,
                  wanted.readers(mapping).reading(session),
                  projections,
                  !mode.isGetEnabled() || call.cascade() == CascadingFetchProfile.REFRESH);
        });
  }

  /** The session's filters are part of a load; the graph of the select that is running is not. */
  private JdbcOperation loadOf(EntityMappingType type, SharedSessionContractImplementor session) {
    LoadQueryInfluencers plain = new LoadQueryInfluencers(session.getFactory());
    SingleIdEntityLoaderStandardImpl<?> loader =
        loaders.computeIfAbsent(
            type.getEntityName(), name -> new SingleIdEntityLoaderStandardImpl<>(type, plain));

    LoadQueryInfluencers own = session.getLoadQueryInfluencers();
    return VersionedCalls.loadSelect(
        loader, own.hasEnabledFilters() || plain.hasEnabledFilters() ? own : plain);
  }

  /** The entities whose columns are in the result: its own, and those that it fetches by a join. */
  private static void addEntities(Object node, Set<EntityMappingType> found) {
    if (node instanceof EntityResult || node instanceof EntityFetchJoinedImpl) {
      found.add(((EntityResultGraphNode) node).getEntityValuedModelPart().getEntityMappingType());
    }
    if (node instanceof CollectionDomainResult loaded
        && loaded.getReferencedMappingContainer() instanceof PluralAttributeMapping collection
        && collection.getElementDescriptor() instanceof EntityCollectionPart elements) {
      found.add(elements.getAssociatedEntityMappingType());
    }
    if (node instanceof FetchParent parent) {
      parent.getFetches().forEach(fetch -> addEntities(fetch, found));
    }
  }
}
