package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.postgres.SessionProbe;
import java.util.List;

/** The context in which one tenant's connections come out of the pool. */
final class Baseline {
  private final String searchPath;
  private volatile SessionContext context;

  /** Some connection has spelt its search_path otherwise, with the same effect so far. */
  private volatile boolean respelt;

  Baseline(SessionProbe first) {
    this.searchPath = first.searchPath();
    this.context = first.context();
  }

  SessionContext context() {
    return context;
  }

  /** The names of what differs on the probed connection. */
  List<String> compare(SessionProbe probe) {
    if (!searchPath.equals(probe.searchPath())) {
      respelt = true;
    }
    if (context.equals(probe.context())) {
      return List.of();
    }
    List<String> differences = context.differences(probe.context());
    if (!respelt && differences.equals(List.of("search_path"))) {
      // The setting is the same everywhere, so a schema in it has come or gone for all connections.
      context = probe.context();
      return List.of();
    }
    return differences;
  }
}
