package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.computed.EntryRead;
import dev.transparentcache.internal.computed.Recording;
import dev.transparentcache.internal.computed.Scope;
import dev.transparentcache.internal.report.ShapeReport;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** Tells the computation on this thread, and the session, which entries a select has read. */
final class SelectReads {
  private final long cache;

  SelectReads(long cache) {
    this.cache = cache;
  }

  /**
   * Call it after the select, however that ended.
   *
   * @param lookup null if it ran uncached or has failed
   */
  void note(String sql, SessionState state, @Nullable SelectLookup lookup) {
    SharedSessionContractImplementor session = state.session();
    List<EntryRead> reads = lookup == null ? null : lookup.reads();
    state.holdings().selectEnded(reads);
    Recording recording = Recording.current();
    if (recording == null) {
      return;
    }
    recording.add(
        cache,
        new Scope(session.getTenantIdentifier(), lookup == null ? null : lookup.plan().context()),
        reads == null ? List.of() : reads);
    if (reads == null) {
      recording.refuse(
          (lookup == null
                  ? "a select ran uncached"
                  : "a select's rows were not cached, or changed at once")
              + " ("
              + ShapeReport.idOf(sql)
              + ")");
    } else if (!SessionOptions.hasUsualFilters(session)) {
      recording.refuse(SessionCallers.FILTERED);
    }
  }
}
