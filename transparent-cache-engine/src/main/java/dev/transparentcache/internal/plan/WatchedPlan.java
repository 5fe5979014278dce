package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.coverage.Sharing;
import dev.transparentcache.internal.exact.KeyLookup;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.OutlineReader;
import dev.transparentcache.internal.incremental.Recipes;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.Keeper;
import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.postgres.Definition;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.rows.ColumnAnswers;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.signature.SignatureMode;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.BoundedMap;
import dev.transparentcache.internal.store.Origin;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A plan whose tables all have their triggers, for as long as its definitions hold. */
public final class WatchedPlan implements Origin {
  private static final int MAX_VALUE_TYPINGS = 16;

  /** Measured on lists of parameters, which are what makes a plan large. */
  private static final int BYTES_PER_PARAMETER = 330;

  private static final int BYTES_PER_CHARACTER = 8;
  private static final int SMALLEST_BYTES = 3000;

  private final AtomicInteger entries = new AtomicInteger();
  private final QueryShape shape;
  private final SessionContext context;
  private final Plan plan;
  private final Definition[] definitions;
  private final Set<Long> tables;
  private final Set<String> relationNames;
  private final List<Signature> predicateSignatures;
  private final long plannedAt = Ticks.now();

  private final @Nullable KeyLookup keyLookup;
  private final Keeper keeper;
  private final Sharing sharing;
  private volatile boolean keysAlong;
  private final Withdrawals.Stake stake;

  /** By the types of the bound values, which can decide those of the columns. */
  private final BoundedMap<List<Object>, ColumnAnswers> columnAnswers =
      new BoundedMap<>(MAX_VALUE_TYPINGS);

  WatchedPlan(
      QueryShape shape,
      SessionContext context,
      Plan plan,
      Collection<Definition> definitions,
      Settings settings,
      Purpose purpose,
      Set<String> aggregates,
      Withdrawals.Stake stake) {
    this.stake = stake;
    this.keysAlong = plan.watches().stream().anyMatch(watch -> watch.range() != null);
    this.shape = shape;
    this.context = context;
    this.plan = plan;
    this.definitions = definitions.toArray(Definition[]::new);
    this.tables =
        plan.watches().stream()
            .map(watch -> watch.template().table().oid())
            .collect(Collectors.toUnmodifiableSet());
    List<Relation> relations =
        definitions.stream().filter(Relation.class::isInstance).map(Relation.class::cast).toList();
    this.relationNames =
        relations.stream().map(Relation::name).collect(Collectors.toUnmodifiableSet());
    this.keyLookup = plan.exact() == null ? null : KeyLookup.of(plan.exact(), relations);
    this.predicateSignatures =
        plan.watches().stream().map(watch -> new Signature(watch, List.of())).toList();
    Supplier<Outline> outline =
        () -> {
          if (settings.signatures() == SignatureMode.TABLE) {
            throw new Uncacheable("signatures=table watches whole tables");
          } else if (!context.printsFloatsExactly()) {
            throw new Uncacheable(
                "extra_float_digits is below 1, so the driver's floats are rounded");
          }
          return OutlineReader.read(plan.exact(), relations, aggregates);
        };
    this.keeper =
        new Keeper(
            settings.keepCurrent(),
            () -> Recipes.of(outline.get()),
            plan.watches(),
            shape.activity()::cost);
    this.sharing = new Sharing(outline, context, purpose == Purpose.NATIVE_QUERY);
  }

  public Keeper keeper() {
    return keeper;
  }

  public Sharing sharing() {
    return sharing;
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

  /** Null unless the statement selects one row by its primary key. */
  public @Nullable KeyLookup keyLookup() {
    return keyLookup;
  }

  /** What the driver has said of the columns of results for such values. */
  public ColumnAnswers columnAnswers(Object[] values) {
    return columnAnswers.get(BoundValue.typesOf(values), types -> new ColumnAnswers());
  }

  @Override
  public boolean isCurrent() {
    for (Definition definition : definitions) {
      if (!definition.isCurrent()) {
        return false;
      }
    }
    return !shape.plans().isRewritten();
  }

  @Override
  public long added() {
    shape.activity().added();
    return entries.getAndIncrement() == 0 ? bytes(shape.sql()) : 0;
  }

  @Override
  public long removed(StoredEntry entry, EvictionCause cause, @Nullable Relation table) {
    shape.removed(entry, cause, table);
    stake.noteEnded(entry.isByProduct());
    if (cause == EvictionCause.ROW_CHANGED) {
      keeper.ledger().noteLoss(entry.key().hashCode());
    }
    return entries.decrementAndGet() == 0 ? bytes(shape.sql()) : 0;
  }

  /** About what the analysis of a statement takes in memory. */
  static int bytes(String sql) {
    return SMALLEST_BYTES
        + BYTES_PER_CHARACTER * sql.length()
        + BYTES_PER_PARAMETER * (int) sql.chars().filter(c -> c == '?' || c == ',').count() / 2;
  }

  public void noteUse() {
    for (Definition definition : definitions) {
      if (definition instanceof Relation table) {
        table.noteUse();
      }
    }
  }

  public void noteHit() {
    stake.noteHit(shape.activity().meanCost());
  }

  /** Time that a lookup has spent on a drain, a patch or a repair. */
  public void noteSpent(long nanos) {
    stake.noteSpent(nanos);
  }

  /** A computed value rests on it, so the cache must not withdraw from its tables. */
  public void insist() {
    stake.insist();
  }

  Withdrawals.Stake stake() {
    return stake;
  }

  /** Whether the write may go to one of its tables. */
  public boolean reads(RowWrite write) {
    return relationNames.contains(write.mutation().table());
  }

  /** Whether it has bloom signatures whose keys can come in the select's round trip. */
  public boolean sendsKeysAlong() {
    return keysAlong;
  }

  public void sendKeysApart() {
    keysAlong = false;
  }

  public List<Definition> definitions() {
    return List.of(definitions);
  }

  public Set<Long> tables() {
    return tables;
  }

  public List<Signature> predicateSignatures() {
    return predicateSignatures;
  }

  public long plannedAt() {
    return plannedAt;
  }

  public void requireUnshadowed(ObservedConnection connection) throws SQLException {
    if (connection.knownProbe() != null
        && !connection.temporaryRelations().isEmpty()
        && !Collections.disjoint(connection.temporaryRelations(), relationNames)) {
      throw new Uncacheable("a temporary table has the name of one of its tables");
    }
  }
}
