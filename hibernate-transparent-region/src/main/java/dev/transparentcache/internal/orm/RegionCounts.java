package dev.transparentcache.internal.orm;

import java.util.function.BiConsumer;
import org.hibernate.metamodel.model.domain.NavigableRole;
import org.hibernate.stat.internal.StatisticsImpl;
import org.hibernate.stat.spi.StatisticsImplementor;
import org.jspecify.annotations.Nullable;

/** Tells Hibernate's statistics of lookups and puts, under the names that a stock cache would. */
final class RegionCounts {
  private RegionCounts() {}

  static void lookup(SelectCall call, Choice choice, boolean hit) {
    StatisticsImplementor statistics = call.session().getFactory().getStatistics();
    if (!statistics.isStatisticsEnabled()) {
      return;
    }
    String region = choice.region().getName();
    CachedRole role = choice.role();
    if (role == null) {
      String query = call.context().getQueryIdentifier(call.sql());
      BiConsumer<String, String> count =
          hit ? statistics::queryCacheHit : statistics::queryCacheMiss;
      count.accept(query, region);
    } else if (isCounted(role, statistics) && !call.locks() && call.cascade() == null) {
      BiConsumer<NavigableRole, String> count =
          switch (role.kind()) {
            case ENTITY -> hit ? statistics::entityCacheHit : statistics::entityCacheMiss;
            case COLLECTION ->
                hit ? statistics::collectionCacheHit : statistics::collectionCacheMiss;
            case NATURAL_ID -> hit ? statistics::naturalIdCacheHit : statistics::naturalIdCacheMiss;
          };
      count.accept(role.root(), region);
    }
  }

  /** The role is null for a query. */
  static void put(SelectCall call, StoreRegion region, @Nullable CachedRole role) {
    call.session().getEventListenerManager().cachePutStart();
    call.session().getEventListenerManager().cachePutEnd();
    StatisticsImplementor statistics = call.session().getFactory().getStatistics();
    if (!statistics.isStatisticsEnabled()) {
      return;
    } else if (role == null) {
      statistics.queryCachePut(call.context().getQueryIdentifier(call.sql()), region.getName());
    } else if (isCounted(role, statistics)) {
      BiConsumer<NavigableRole, String> count =
          switch (role.kind()) {
            case ENTITY -> statistics::entityCachePut;
            case COLLECTION -> statistics::collectionCachePut;
            case NATURAL_ID -> statistics::naturalIdCachePut;
          };
      count.accept(role.root(), region.getName());
    }
  }

  /** Hibernate's own statistics throw for a role whose persister knows of no region. */
  private static boolean isCounted(CachedRole role, StatisticsImplementor statistics) {
    return role.declared()
        && (statistics instanceof RegionStatistics || !(statistics instanceof StatisticsImpl));
  }
}
