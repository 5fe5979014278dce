package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.postgres.SessionProbe;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The context in which one tenant's connections come out of the pool. */
final class Baseline {
  private static final int MAX_SPELLINGS = 16;

  /** The values of search_path that have had the same effect so far. */
  private final Set<String> spellings = ConcurrentHashMap.newKeySet();

  private volatile SessionContext context;

  Baseline(SessionProbe first) {
    spellings.add(first.searchPath());
    this.context = first.context();
  }

  SessionContext context() {
    return context;
  }

  /** The names of what differs on the probed connection. */
  List<String> compare(SessionProbe probe) {
    if (!spellings.contains(probe.searchPath())) {
      if (spellings.size() >= MAX_SPELLINGS) {
        return List.of("search_path");
      }
      spellings.add(probe.searchPath());
    }
    if (context.equals(probe.context())) {
      return List.of();
    }
    List<String> differences = context.differences(probe.context());
    if (!isRespelt() && differences.equals(List.of("search_path"))) {
      // The setting is the same everywhere, so a schema in it has come or gone for all connections.
      context = probe.context();
      return List.of();
    }
    return differences;
  }

  boolean isRespelt() {
    return spellings.size() > 1;
  }

  /** The link must have the context's role. */
  boolean spellingsAgree(Link link) throws SQLException {
    Set<String> meanings = new HashSet<>();
    for (String spelling : spellings) {
      meanings.add(SessionProbe.resolve(link, spelling));
    }
    return meanings.size() == 1;
  }
}
