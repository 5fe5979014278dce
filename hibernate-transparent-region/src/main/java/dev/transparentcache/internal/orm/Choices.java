package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.orm.Verdict.Unchosen;
import dev.transparentcache.internal.store.Subject;
import org.hibernate.CacheMode;
import org.hibernate.StatelessSession;
import org.hibernate.sql.results.graph.entity.EntityResult;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.jspecify.annotations.Nullable;

/** Decides which selects the application wants cached. Whether that is safe is decided later. */
final class Choices {
  /** There, a stateless session cannot be given any mode but IGNORE. */
  private static final boolean STATELESS_HAS_NO_MODE =
      org.hibernate.Version.getVersionString().startsWith("6.");

  private final CachedRoles roles;
  private final SelectProfiles profiles;
  private final boolean cachesAll;
  private final QueryRegions queryRegions;

  interface QueryRegions {
    /** The default region for no name; null if the query cache is off. */
    @Nullable QueryRegion named(@Nullable String name);
  }

  Choices(
      CachedRoles roles, SelectProfiles profiles, boolean cachesAll, QueryRegions queryRegions) {
    this.roles = roles;
    this.profiles = profiles;
    this.cachesAll = cachesAll;
    this.queryRegions = queryRegions;
  }

  Verdict choose(SelectCall call, SessionState state) {
    return call.isQuery() ? ofQuery(call, state) : ofLoad(call);
  }

  CacheMode mode(SelectCall call) {
    // The options of a loader and of a count always say IGNORE.
    CacheMode mode = call.isQuery() && !call.isCount() ? call.options().getCacheMode() : null;
    return mode != null ? mode : modeOfSession(call);
  }

  private CacheMode modeOfSession(SelectCall call) {
    if (cachesAll && STATELESS_HAS_NO_MODE && call.session() instanceof StatelessSession) {
      return CacheMode.NORMAL;
    }
    CacheMode mode = call.session().getCacheMode();
    return mode != null ? mode : CacheMode.NORMAL;
  }

  private Verdict ofQuery(SelectCall call, SessionState state) {
    CacheMode mode = mode(call);
    Boolean hint;
    if (call.isCount()) {
      // A count usually follows the page that it belongs to, whose choice then holds for both.
      hint = state.lastQueryOptedOut() ? false : null;
    } else {
      hint =
          call.consumer().canResultsBeCached()
              ? call.options().isResultCachingEnabled()
              : Boolean.FALSE;
      state.noteQuery(Boolean.FALSE.equals(hint) || mode != CacheMode.NORMAL);
    }
    if (Boolean.FALSE.equals(hint) || mode == CacheMode.IGNORE) {
      return Unchosen.OPTED_OUT;
    } else if (hint == null && !cachesAll) {
      return Unchosen.UNMARKED;
    }
    SelectProfile profile = profiles.of(call.sql());
    if (hint == null && profile.readsOptedOutTable()) {
      return Unchosen.OPTED_OUT;
    }
    QueryRegion region = queryRegions.named(call.options().getResultCacheRegionName());
    return region == null
        ? Unchosen.QUERY_CACHE_OFF
        : new Choice(
            region,
            null,
            hint != null,
            mode,
            profile,
            ColumnReaders.fixedMapping(call.producer(), call.session()));
  }

  private Verdict ofLoad(SelectCall call) {
    LoadKind kind = LoadKind.of(call.context());
    JdbcValuesMapping mapping =
        kind == LoadKind.OTHER ? null : ColumnReaders.fixedMapping(call.producer(), call.session());
    String name = mapping == null ? null : kind.loaded(mapping);
    if (mapping == null || name == null) {
      return Unchosen.COMPARES;
    }
    CachedRole role =
        roles.find(
            kind == LoadKind.BY_NATURAL_ID ? Subject.Kind.NATURAL_ID : Subject.Kind.ENTITY, name);
    role = role != null ? role : roles.find(Subject.Kind.COLLECTION, name);
    if (role == null) {
      return !cachesAll
          ? Unchosen.UNMARKED
          : queryRegions.named(null) == null ? Unchosen.QUERY_CACHE_OFF : Unchosen.OPTED_OUT;
    }
    CacheMode mode = modeOfSession(call);
    SelectProfile profile = profiles.of(call.sql());
    boolean leftOutAsLazy =
        kind == LoadKind.BY_ID
            && !includesLazy(call)
            && !(mapping.getDomainResults().get(0) instanceof EntityResult);
    return mode == CacheMode.IGNORE
            || leftOutAsLazy
            || (profile.readsOptedOutTable() && !role.declared())
        ? Unchosen.OPTED_OUT
        : new Choice(role.region(), role, role.declared(), mode, profile, mapping);
  }

  private static boolean includesLazy(SelectCall call) {
    return call.context()
        .getRootEntityDescriptor()
        .getEntityPersister()
        .isLazyPropertiesCacheable();
  }
}
