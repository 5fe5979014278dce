package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.Engine;
import dev.transparentcache.internal.core.Fill;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.SignatureInspector;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.hibernate.CacheMode;
import org.jspecify.annotations.Nullable;

/** The cache's part in one select: a hit, or what may be cached from its rows. */
final class Frame {
  private final SelectCall call;
  private final SessionState state;
  private final Engine engine;
  private final List<Fill.Result> staged = new ArrayList<>();
  private @Nullable QueryLookup query;
  private @Nullable DomainLoad domain;
  private @Nullable ObservedConnection connection;
  private @Nullable SignatureInspector inspector;
  private @Nullable Fill fill;
  private @Nullable Boolean verified;
  private boolean succeeded;

  private Frame(SelectCall call, SessionState state, Engine engine) {
    this.call = call;
    this.state = state;
    this.engine = engine;
  }

  /** Null if the cache has no part in the select. */
  static @Nullable Frame open(SelectCall call, SessionState state, RegionCaching caching) {
    Engine engine = caching.engine();
    Boolean hint = call.options().isResultCachingEnabled();
    boolean cacheable =
        (hint != null ? hint : engine.settings().cacheAllQueries() && call.isQuery())
            && caching.cachesQueries()
            && call.consumer().canResultsBeCached();
    if (!cacheable && !caching.hasDomainRegions()) {
      return null;
    }
    CacheMode mode = call.cacheMode();
    Frame frame = new Frame(call, state, engine);
    if (cacheable && (mode.isGetEnabled() || mode.isPutEnabled())) {
      frame.query = QueryLookup.run(call, state, caching, hint != null);
      if (frame.isHit()) {
        return frame;
      }
    }
    boolean opened = false;
    try {
      // A loader's own options always say IGNORE; Hibernate goes by the session's mode there.
      CacheMode loading = call.isQuery() ? mode : state.session().getCacheMode();
      frame.domain = loading.isPutEnabled() ? caching.domain().loadFor(call, state) : null;
      opened =
          (frame.query != null || frame.domain != null)
              && Faults.contain("preparing a fill", frame::notKept, frame::prepareFill) != null;
      return opened ? frame : null;
    } finally {
      if (!opened) {
        frame.close();
      }
    }
  }

  boolean isHit() {
    return query != null && query.isHit();
  }

  @Nullable RowCapture capture() {
    return query == null ? null : query.capture();
  }

  /** The cached rows, in the form that Hibernate reads them in; null unless this is a hit. */
  @Nullable List<?> takeHit() {
    return query == null ? null : query.takeHit();
  }

  /** Returns whether the query's result will be published if the select ends well. */
  boolean stageQuery(List<?> offered) {
    return query != null && isVerified() && query.stage(offered, Objects.requireNonNull(inspector));
  }

  /** Null unless entities and collections from this select may be cached. */
  @Nullable DomainLoad domain() {
    return domain != null && isVerified() ? domain : null;
  }

  Object @Nullable [] boundValues() {
    return inspector == null ? null : inspector.values();
  }

  /** Keeps an entity, collection or natural id, once the select has ended well. */
  void stage(Fill.Result result) {
    staged.add(result);
    if (succeeded) {
      publishStaged();
    }
  }

  /** Whether Hibernate may still offer the collections that the select found empty. */
  boolean awaitsEmptyCollections() {
    return succeeded && domain != null && domain.expectsCollections();
  }

  /** Call it when the select has ended well. */
  void publish() {
    succeeded = true;
    if (query != null && query.staged() != null) {
      staged.add(0, query.staged());
    }
    publishStaged();
  }

  private void publishStaged() {
    Fill verifiedFill = isVerified() ? fill : null;
    if (verifiedFill != null) {
      Faults.contain(
          "storing a result",
          this::notKept,
          () -> {
            for (Fill.Result result : staged) {
              verifiedFill.publish(result);
            }
            return null;
          });
    }
    staged.clear();
  }

  void close() {
    if (connection != null) {
      connection.arm(null);
    }
    if (query != null) {
      query.close();
    }
  }

  private Fill prepareFill() throws SQLException {
    connection = state.connect();
    fill =
        new Fill(
            engine,
            connection,
            query != null ? query.plan().context() : Objects.requireNonNull(domain).context());
    inspector =
        query != null
            ? query.prepare(fill)
            : new SignatureInspector(call.sql(), call.sql(), call.parameterCount(), false, false);
    connection.arm(inspector);
    return fill;
  }

  private boolean isVerified() {
    if (verified == null) {
      verified =
          Faults.contain(
                  "checking a fill",
                  this::notKept,
                  () -> {
                    if (fill != null && inspector != null) {
                      fill.verify(inspector, query == null ? null : query.plan().shape());
                    }
                    return fill;
                  })
              != null;
    }
    return verified;
  }

  private void notKept(String reason) {
    if (query != null) {
      query.plan().shape().notKept(reason);
    }
  }
}
