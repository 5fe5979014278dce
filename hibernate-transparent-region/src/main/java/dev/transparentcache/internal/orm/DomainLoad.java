package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.WatchedPlan;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.signature.ValueRules;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.jspecify.annotations.Nullable;

/** The entities and collections that one select may put into their regions. */
final class DomainLoad {
  private final SessionState state;
  private final ExecutionContext select;
  private final boolean outermost;
  private final Map<String, Expected> entities = new HashMap<>();

  private Set<String> collections = Set.of();
  private @Nullable WatchedPlan selectPlan;
  private @Nullable SessionContext context;

  private record Expected(EntityRows rows, WatchedPlan plan) {}

  /** A plan with its values. */
  @SuppressWarnings("ArrayRecordComponent") // never changed
  record Watch(WatchedPlan plan, Object[] values) {}

  DomainLoad(SessionState state, ExecutionContext select) {
    this.select = select;
    this.state = state;
    this.outermost = !state.isInSelect();
  }

  void expect(EntityRows rows, WatchedPlan plan) {
    entities.put(rows.persister().getEntityName(), new Expected(rows, plan));
    context = plan.context();
  }

  void expect(Set<String> roles, WatchedPlan plan) {
    collections = roles;
    selectPlan = plan;
    context = plan.context();
  }

  boolean isEmpty() {
    return context == null;
  }

  boolean expectsCollections() {
    return selectPlan != null;
  }

  SessionContext context() {
    return Objects.requireNonNull(context);
  }

  @Nullable Watch entity(String entityName, Object id) throws SQLException {
    Expected expected = entities.get(entityName);
    return expected == null
            || !Holders.isBuiltBy(select, outermost, expected.rows().persister(), id)
        ? null
        : watch(expected.plan(), expected.rows().values(id, state.session()));
  }

  @Nullable Watch collection(String role, Object @Nullable [] boundValues) {
    return selectPlan == null || !collections.contains(role)
        ? null
        : watch(selectPlan, boundValues);
  }

  /**
   * Hibernate also offers the natural ids of entities that it finds in the session or the cache.
   */
  boolean isReadingFromItsRows(String entityName, Object id) {
    Expected expected = entities.get(entityName);
    if (expected == null || !outermost) {
      return false;
    }
    PersistenceContext loaded = state.session().getPersistenceContextInternal();
    Object entity =
        loaded.getEntity(state.session().generateEntityKey(id, expected.rows().persister()));
    EntityEntry entry = entity == null ? null : loaded.getEntry(entity);
    return entry != null && entry.getStatus() == Status.LOADING;
  }

  private static @Nullable Watch watch(WatchedPlan plan, Object @Nullable [] values) {
    ValueRules rules = plan.plan().rules();
    return values == null || rules.dependsOnClock(values) || rules.mayRound(values)
        ? null
        : new Watch(plan, values);
  }
}
