package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.plan.Shapes;
import dev.transparentcache.internal.sql.BoundedMap;

/** What is remembered of each statement's text, whatever its plans. */
final class SelectProfiles {
  private final CachedRoles roles;
  private final BoundedMap<String, SelectProfile> bySql;

  SelectProfiles(CachedRoles roles, int maxStatements) {
    this.roles = roles;
    this.bySql = Shapes.memo(maxStatements);
  }

  /** All oversized statements share one, since none of them is cached. */
  SelectProfile of(String sql) {
    String kept = sql.length() > QueryParser.MAX_LENGTH ? "" : sql;
    SelectProfile known = bySql.get(kept);
    return known != null
        ? known
        : bySql.get(kept, text -> new SelectProfile(text, roles.namesOptedOutTable(text)));
  }
}
