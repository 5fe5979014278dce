package dev.transparentcache.internal.core;

import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Definition;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.Origin;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A plan whose tables all have their triggers, for as long as its definitions hold. */
public final class WatchedPlan implements Origin {
  private final QueryShape shape;
  private final SessionContext context;
  private final Plan plan;
  private final Definition[] definitions;
  private final Set<Long> tables;
  private final Set<String> relationNames;
  private final List<Signature> predicateSignatures;
  private final long plannedAt = Ticks.now();

  /** Whatever the caller keeps for as long as this plan. */
  private volatile @Nullable Object attachment;

  WatchedPlan(
      QueryShape shape, SessionContext context, Plan plan, Collection<Definition> definitions) {
    this.shape = shape;
    this.context = context;
    this.plan = plan;
    this.definitions = definitions.toArray(Definition[]::new);
    this.tables =
        plan.probes().stream()
            .map(probe -> probe.template().table().oid())
            .collect(Collectors.toUnmodifiableSet());
    this.relationNames =
        definitions.stream()
            .filter(Relation.class::isInstance)
            .map(relation -> ((Relation) relation).name())
            .collect(Collectors.toUnmodifiableSet());
    this.predicateSignatures =
        plan.probes().stream().map(probe -> new Signature(probe, List.of())).toList();
  }

  public QueryShape shape() {
    return shape;
  }

  public SessionContext context() {
    return context;
  }

  public Plan plan() {
    return plan;
  }

  public <T> T attachment(Class<T> type, Supplier<T> creator) {
    if (attachment == null) {
      synchronized (this) {
        if (attachment == null) {
          attachment = creator.get();
        }
      }
    }
    return type.cast(Objects.requireNonNull(attachment));
  }

  @Override
  public boolean isCurrent() {
    for (Definition definition : definitions) {
      if (!definition.isCurrent()) {
        return false;
      }
    }
    return !shape.isRewritten();
  }

  @Override
  public void added() {
    shape.added();
  }

  @Override
  public void removed(StoredEntry entry, Cause cause, @Nullable Relation table) {
    shape.removed(entry, cause, table);
  }

  Set<Long> tables() {
    return tables;
  }

  List<Signature> predicateSignatures() {
    return predicateSignatures;
  }

  long plannedAt() {
    return plannedAt;
  }

  void requireUnshadowed(ObservedConnection connection) throws SQLException {
    if (connection.knownProbe() != null
        && !connection.temporaryRelations().isEmpty()
        && !Collections.disjoint(connection.temporaryRelations(), relationNames)) {
      throw new Uncacheable("a temporary table has the name of one of its tables");
    }
  }
}
