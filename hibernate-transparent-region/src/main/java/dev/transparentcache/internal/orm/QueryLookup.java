package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.Engine;
import dev.transparentcache.internal.core.Fill;
import dev.transparentcache.internal.core.Purpose;
import dev.transparentcache.internal.core.QueryShape;
import dev.transparentcache.internal.core.WatchedPlan;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.SignatureInspector;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import org.hibernate.CacheMode;
import org.hibernate.query.spi.Limit;
import org.jspecify.annotations.Nullable;

/** Looks one cacheable query up, and on a miss sees its result through to the store. */
final class QueryLookup {
  private final SelectCall call;
  private final SessionState state;
  private final Engine engine;
  private final QueryRegion region;
  private final WatchedPlan plan;
  private final Object[] values;
  private final ResultKey key;

  private @Nullable List<?> hit;
  private Flights.@Nullable Flight flight;
  private @Nullable RowCapture capture;
  private List<Signature> signatures = List.of();

  private Fill.@Nullable Result staged;

  private QueryLookup(SelectCall call, SessionState state, RegionCaching caching, QueryShape shape)
      throws SQLException {
    if (call.sql().length() > QueryParser.MAX_LENGTH) {
      throw QueryParser.TOO_LONG;
    } else if (call.locks()) {
      throw new Uncacheable("it locks rows");
    }
    this.call = call;
    this.state = state;
    this.engine = caching.engine();
    this.region = caching.queryRegion(call.options().getResultCacheRegionName());
    this.plan =
        engine
            .planner()
            .planFor(
                shape, call.isNative() ? Purpose.NATIVE_QUERY : Purpose.GENERATED_QUERY, state);
    this.values = call.values();
    if (plan.plan().rules().dependsOnClock(values)) {
      throw new Uncacheable("a parameter such as 'now' may mean the current time");
    }
    this.key =
        new ResultKey(
            plan.attachment(Layouts.class, Layouts::new).of(call),
            values,
            state.session().getTenantIdentifier(),
            call.limit());
  }

  /** A hit, or a miss that may fill. Null if the query runs uncached. */
  static @Nullable QueryLookup run(
      SelectCall call, SessionState state, RegionCaching caching, boolean hinted) {
    QueryShape shape = caching.engine().shapes().of(call.sql());
    return Faults.contain(
        "looking a query up",
        shape::bypassed,
        () -> new QueryLookup(call, state, caching, shape).lookUp(hinted));
  }

  private @Nullable QueryLookup lookUp(boolean hinted) throws SQLException {
    CacheMode mode = call.cacheMode();
    if (mode.isGetEnabled() && read()) {
      return this;
    }
    if (!mode.isPutEnabled()) {
      plan.shape().missed(values);
      return null;
    }
    if (!plan.shape().admits(hinted)) {
      call.turnCachingOff();
      return null;
    }
    // With its connection in hand, the leader of a flight needs nothing that its followers hold.
    Fill.requireUnwritten(state.connect());
    if (mode.isGetEnabled() && !state.isInSelect()) {
      flight = region.flights().leadOrFollow(key);
      boolean filledMeanwhile = true;
      try {
        filledMeanwhile = read();
      } finally {
        if (filledMeanwhile) {
          close();
        }
      }
      if (filledMeanwhile) {
        return this;
      }
    }
    plan.shape().missed(values);
    return this;
  }

  private boolean read() throws SQLException {
    StoredEntry entry = region.store().find(key);
    Object value = entry == null ? null : engine.gate().serve(region.store(), entry, state);
    hit = value == null ? null : key.layout().unpack(value);
    return hit != null;
  }

  WatchedPlan plan() {
    return plan;
  }

  boolean isHit() {
    return hit != null;
  }

  @Nullable List<?> takeHit() {
    if (hit != null) {
      plan.shape().hit(values);
    }
    return hit;
  }

  @Nullable RowCapture capture() {
    return capture;
  }

  Fill.@Nullable Result staged() {
    return staged;
  }

  SignatureInspector prepare(Fill fill) throws SQLException {
    Page page = plan.plan().page();
    Limit limit = call.isNative() ? call.limit() : null;
    int pageSize = -1;
    int offset = 0;
    if (page != null && limit == null) {
      pageSize = page.limit() == null ? -1 : Arguments.count(page.limit(), values);
      offset = page.offset() == null ? 0 : Arguments.count(page.offset(), values);
    } else if (page != null
        && limit != null
        && page.limit() == null
        && page.offset() == null
        && limit.getMaxRows() != null) {
      pageSize = limit.getMaxRows();
      offset = limit.getFirstRowJpa();
    }

    signatures =
        fill.signatures(
            plan,
            values,
            pageSize <= 0 || offset < 0
                ? -1
                : (int) Math.min((long) offset + pageSize, Integer.MAX_VALUE));
    SignatureInspector inspector =
        new SignatureInspector(
            call.sql(), page == null ? call.sql() : page.sql(), values.length, limit != null, true);
    capture =
        new RowCapture(
            inspector,
            state.session(),
            page,
            pageSize,
            engine.settings().maxResultSize() - Sizes.of(values));
    return inspector;
  }

  boolean stage(List<?> offered, SignatureInspector inspector) {
    RowCapture rows = capture;
    if (rows == null) {
      return false;
    }
    staged =
        Faults.contain(
            "copying a result",
            plan.shape()::notKept,
            () -> {
              if (!Arrays.equals(values, inspector.values())) {
                throw new Uncacheable("a parameter's converter gives another value each time");
              }
              return new Fill.Result(
                  region.store(),
                  key,
                  key.layout().pack(rows, offered),
                  rows.bytes() + Sizes.of(values),
                  plan,
                  new Arguments(values, rows.pageEnd()),
                  signatures);
            });
    return staged != null;
  }

  void close() {
    if (flight != null) {
      flight.land();
      flight = null;
    }
  }
}
