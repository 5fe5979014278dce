package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.computed.EntryRead;
import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.plan.Planner;
import dev.transparentcache.internal.plan.Purpose;
import dev.transparentcache.internal.plan.QueryShape;
import dev.transparentcache.internal.plan.Refusals;
import dev.transparentcache.internal.plan.Shapes;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.read.Fills;
import dev.transparentcache.internal.read.Gate;
import dev.transparentcache.internal.read.Select;
import dev.transparentcache.internal.read.SharedLookup;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.report.ReuseWay;
import dev.transparentcache.internal.rows.ColumnAnswers;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.shared.SharedTier;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.Flights;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.hibernate.TransactionException;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.query.spi.Limit;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.jspecify.annotations.Nullable;

/** Looks one select up. It ends as a hit, or as a miss that may fill. */
final class SelectLookup implements Select {
  /**
   * A statement of the cache's may use one in so many of the seconds that a transaction has left.
   */
  private static final int SECONDS_LEFT_PER_SPARE = 4;

  /** A select with a shorter timeout does not wait for another node to run it. */
  private static final int SECONDS_TO_AWAIT_A_NODE = 4;

  private final Parts parts;
  private final SelectCall call;
  private final SessionState state;
  private final Choice choice;
  private final WatchedPlan plan;
  private final Object[] values;

  /** Null until a real result has told enough of its columns. */
  private final @Nullable JdbcValuesMapping mapping;

  private final ColumnReaders.@Nullable Known columns;
  private @Nullable ResultRows hit;
  private Flights.@Nullable Flight flight;
  private SharedTier.@Nullable Claim claim;

  // The rows that Hibernate was given, once it has read them all.
  private @Nullable ResultRows given;
  private @Nullable Reading givenAs;

  /** An entry whose present rows no run of this select has read before. */
  private @Nullable StoredEntry renewed;

  /** What the hit took, if anything. */
  private String renewal = "";

  /** Null after a hit on its own entry. */
  private @Nullable Borrowing borrowing;

  record Parts(Shapes shapes, Planner planner, Gate gate, Fills fills, CachedRoles roles) {}

  private SelectLookup(
      Parts parts, SelectCall call, SessionState state, Choice choice, QueryShape shape)
      throws SQLException {
    if (call.sql().length() > QueryParser.MAX_LENGTH) {
      throw QueryParser.TOO_LONG;
    } else if (call.locks()) {
      throw new Uncacheable("it locks rows");
    } else if (call.cascade() != null) {
      throw new Uncacheable("refresh and merge compare with the database");
    } else if (choice.role() != null && choice.profile().readsOptedOutTable()) {
      throw new Uncacheable(
          "it joins an entity that is @Cacheable(false); a lazy association would help");
    }
    this.parts = parts;
    this.call = call;
    this.state = state;
    this.choice = choice;
    JdbcValuesMapping fixed = choice.mapping();
    Purpose purpose =
        choice.role() != null
            ? Purpose.LOAD
            : fixed == null && call.isNative() ? Purpose.NATIVE_QUERY : Purpose.GENERATED_QUERY;
    this.plan = parts.planner().planFor(shape, purpose, state);
    this.values = call.values(state);
    if (plan.plan().rules().dependsOnClock(values)) {
      throw new Uncacheable("a parameter such as 'now' may mean the current time");
    }
    if (fixed == null && choice.mode().isGetEnabled() && plan.columnAnswers(values).isEmpty()) {
      parts.fills().shared().learnColumns(plan, values);
    }
    this.mapping = fixed != null ? fixed : learntMapping(call, plan.columnAnswers(values));
    this.columns =
        mapping == null ? null : choice.profile().readers(mapping).forSession(call.session());
  }

  /** Null if the select runs uncached. */
  static @Nullable SelectLookup run(
      Parts parts, SelectCall call, SessionState state, Choice choice) {
    QueryShape shape = parts.shapes().of(call.sql());
    boolean reads = choice.mode().isGetEnabled();
    if (reads) {
      call.session().getEventListenerManager().cacheGetStart();
    }
    SelectLookup lookup = null;
    try {
      lookup = new SelectLookup(parts, call, state, choice, shape).lookUp();
      return lookup;
    } catch (SQLException | RuntimeException | LinkageError e) {
      shape.activity().bypassed(Faults.reasonFor("looking a select up", e));
      return null;
    } finally {
      if (reads) {
        boolean hit = lookup != null && lookup.isHit();
        call.session().getEventListenerManager().cacheGetEnd(hit);
        RegionCounts.lookup(call, choice, hit);
      }
    }
  }

  boolean isHit() {
    return hit != null;
  }

  @Nullable Object replay(CachedRoles roles) throws Throwable {
    plan.shape().activity().hit(values, renewal);
    plan.noteHit();
    if (renewal.equals(SharedLookup.HIT)) {
      plan.shape().activity().tookShared();
    }
    Object result = replay(Objects.requireNonNull(hit));
    if (renewed != null && isBarred(result, roles)) {
      renewed.evict(EvictionCause.ROW_CHANGED);
    } else if (borrowing != null) {
      borrowing.publish(hit, result, roles);
    }
    return result;
  }

  /** Call it once Hibernate has read rows that did not come by {@link #replay}. */
  void noteGiven(ResultRows rows, Reading reading) {
    given = rows;
    givenAs = reading;
  }

  /** The entries that show what Hibernate was given. Null if there are none. */
  @Nullable List<EntryRead> reads() {
    EntryRead own =
        given == null || givenAs == null
            ? null
            : EntryRead.of(choice.region().store(), keyFor(givenAs), given);
    return own != null ? List.of(own) : hit != null && borrowing != null ? borrowing.reads() : null;
  }

  @Nullable Object replay(ResultRows rows) throws Throwable {
    noteGiven(rows, Objects.requireNonNull(columns).reading());
    return Replay.run(
        call.withoutHint(), Objects.requireNonNull(mapping), Objects.requireNonNull(columns), rows);
  }

  /** Whether the result holds an entity of a subclass that is not cacheable. */
  boolean isBarred(@Nullable Object result, CachedRoles roles) {
    return (choice.role() != null || !choice.explicit()) && roles.holdsUncachedClass(result);
  }

  /** Null if the lookup does not read the cache, or a real result has yet to tell its columns. */
  @Nullable RowsKey key() {
    return columns != null && choice.mode().isGetEnabled() ? keyFor(columns.reading()) : null;
  }

  /** Call it only if there is a {@link #key}. */
  ColumnReaders readers() {
    return choice.profile().readers(Objects.requireNonNull(mapping));
  }

  @Override
  public void rehearse(ResultRows rows) {
    readers().rehearse(Objects.requireNonNull(columns).reading(), rows, call.session());
  }

  @Override
  public int timeout() {
    int spare = secondsLeft() / SECONDS_LEFT_PER_SPARE;
    Integer own = call.options().getTimeout();
    return own == null || own <= 0 ? spare : spare > 0 ? Math.min(own, spare) : own;
  }

  @Override
  public boolean hasTimeToSpare() {
    try {
      int left = secondsLeft();
      return left < 0 || left >= SECONDS_LEFT_PER_SPARE;
    } catch (TransactionException timedOut) {
      return false;
    }
  }

  /** Hibernate's log, statistics and listeners count it as they would the select. */
  @Override
  public void sending(String sql) {
    SharedSessionContractImplementor session = call.session();
    session.getJdbcServices().getSqlStatementLogger().logStatement(sql);
    session.getEventListenerManager().jdbcPrepareStatementStart();
    session.getEventListenerManager().jdbcPrepareStatementEnd();
    if (session.getFactory().getStatistics().isStatisticsEnabled()) {
      session.getFactory().getStatistics().prepareStatement();
    }
  }

  @Override
  public void renewed(String how) {
    renewal = how;
  }

  @Override
  public void firstToRead(StoredEntry entry) {
    renewed = entry;
  }

  /** Null unless the miss may have found some of its rows in other entries. */
  @Nullable Borrowing borrowing() {
    return borrowing;
  }

  Choice choice() {
    return choice;
  }

  WatchedPlan plan() {
    return plan;
  }

  Object[] values() {
    return values;
  }

  RowsKey keyFor(Reading read) {
    String tenant = call.session().getTenantIdentifier();
    Limit limit = call.limit();
    return new RowsKey(
        plan.shape().sql(),
        plan.context(),
        read,
        values,
        limit == null
            ? RowsKey.Scope.of(tenant)
            : new RowsKey.Scope(tenant, limit.getFirstRow(), limit.getMaxRows()));
  }

  void close() {
    if (claim != null) {
      claim.release();
      claim = null;
    }
    if (flight != null) {
      flight.land();
      flight = null;
    }
  }

  /**
   * Negative if the transaction has no timeout. Throws if it has timed out, as preparing a
   * statement would.
   */
  private int secondsLeft() {
    return call.session().getJdbcCoordinator().determineRemainingTransactionTimeOutPeriod();
  }

  private @Nullable SelectLookup lookUp() throws SQLException {
    EntryStore store = choice.region().store();
    RowsKey key = key();
    hit = key == null ? null : parts.gate().serve(store, key, state, this);
    if (hit == null && key != null) {
      borrowing = Borrowing.begin(parts, call, state, this, key);
      hit = borrowing == null ? null : borrowing.fromCache();
      renewal = hit == null ? "" : ReuseWay.COVERED.label();
    }
    if (hit != null) {
      return this;
    } else if (!choice.mode().isPutEnabled()) {
      plan.shape().activity().missed(values);
      return null;
    } else if (!plan.shape().admitsFill(choice.explicit())) {
      throw new Uncacheable(
          "its entries died before they were used, so it is not cached for a while");
    }
    SharedLookup shared = key == null ? null : sharedLookup(key);
    if (shared != null && shared.take() && serveShared(store, Objects.requireNonNull(key))) {
      return this;
    }
    // With its connection in hand, the leader of a flight needs nothing that its followers hold.
    Refusals.requireUnwritten(parts.planner().connect(state));
    if (choice.mode().isGetEnabled() && !state.isInNestedSelect()) {
      flight = store.flights().leadOrFollow(key != null ? key : List.of(plan, List.of(values)));
      boolean leads = false;
      try {
        hit = key == null ? null : parts.gate().serve(store, key, state, this);
        if (hit == null
            && flight != null
            && shared != null
            && hasTimeToSpare()
            && (timeout() <= 0 || timeout() >= SECONDS_TO_AWAIT_A_NODE)) {
          claim = parts.fills().shared().claimOrAwait(plan, Objects.requireNonNull(key));
          if (claim == null && shared.take()) {
            serveShared(store, Objects.requireNonNull(key));
          }
        }
        leads = hit == null;
        borrowing = leads ? borrowing : null;
      } finally {
        if (!leads) {
          close();
        }
      }
    }
    if (hit == null) {
      plan.shape().activity().missed(values);
    }
    return this;
  }

  /** Null unless other nodes should be asked. */
  private @Nullable SharedLookup sharedLookup(RowsKey key) {
    return SharedLookup.begin(
        parts.fills(),
        plan,
        key,
        state,
        this,
        rows ->
            call.passesInspector(call.sql()) ? Miss.place(call, this, key, rows, readers()) : null);
  }

  private boolean serveShared(EntryStore store, RowsKey key) throws SQLException {
    renewal = SharedLookup.HIT;
    hit = parts.gate().serve(store, key, state, this);
    if (hit == null) {
      renewal = "";
    } else {
      borrowing = null;
    }
    return hit != null;
  }

  /** If it cannot be made, the database path either learns more or reports the mapping's error. */
  private static @Nullable JdbcValuesMapping learntMapping(SelectCall call, ColumnAnswers answers) {
    try {
      return ColumnReaders.mapping(call, answers);
    } catch (RuntimeException unansweredOrWrong) {
      return null;
    }
  }
}
