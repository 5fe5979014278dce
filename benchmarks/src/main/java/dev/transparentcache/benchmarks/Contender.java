package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import javax.cache.CacheManager;
import javax.cache.Caching;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.expiry.ExpiryPolicy;
import org.ehcache.impl.internal.TimeSourceConfiguration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.hibernate.cache.internal.TimestampsCacheDisabledImpl;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsCache;
import org.hibernate.cache.spi.TimestampsCacheFactory;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/** The caches that are compared. All keep their values by reference in Ehcache. */
enum Contender {
  NONE("no cache"),
  STOCK("stock"),
  /** No cache in Hibernate, and Pgpool-II with its query cache before the database. */
  PGPOOL("Pgpool-II"),
  TTL_1("TTL 1 s"),
  TTL_10("TTL 10 s"),
  TABLE("table"),
  PREDICATE("predicate"),
  BLOOM("bloom"),
  AUTO("auto"),
  /** As auto, with keep_current=false. */
  EVICTING("auto, evicting"),
  /** As auto, with withdraw=false. */
  STAYING("auto, staying"),
  /**
   * Never invalidates, but is made to miss each query as often as auto: what auto's hits are worth.
   */
  FREE("auto at no cost"),
  NEVER("never invalidates");

  private final String label;

  Contender(String label) {
    this.label = label;
  }

  String label() {
    return label;
  }

  boolean isAvailable() {
    return this != PGPOOL || Daemon.find("pgpool").isPresent();
  }

  boolean isOurs() {
    return this == TABLE
        || this == PREDICATE
        || this == BLOOM
        || this == AUTO
        || this == EVICTING
        || this == STAYING;
  }

  Map<String, Object> settings(Workload workload, TurnClock clock) {
    int entries = workload.cacheEntries();
    if (this == NONE || this == PGPOOL) {
      return Map.of(
          "hibernate.cache.use_second_level_cache",
          "false",
          "hibernate.cache.use_query_cache",
          "false");
    } else if (isOurs()) {
      // The others have no bound in bytes either.
      return Map.of(
          "hibernate.cache.region.factory_class",
          TransparentRegionFactory.class.getName(),
          TransparentCacheSettings.SIGNATURES,
          this == EVICTING || this == STAYING ? AUTO.label : label,
          TransparentCacheSettings.WITHDRAW,
          this != STAYING,
          TransparentCacheSettings.KEEP_CURRENT,
          this != EVICTING,
          TransparentCacheSettings.MAX_ENTRIES,
          entries,
          TransparentCacheSettings.MAX_MEMORY,
          "100GB");
    }
    Map<String, Object> settings =
        new HashMap<>(
            Map.of(
                "hibernate.cache.region.factory_class",
                "jcache",
                "hibernate.cache.use_query_cache",
                "true",
                "hibernate.javax.cache.cache_manager",
                manager(workload, clock)));
    if (this != STOCK) {
      settings.put(
          "hibernate.cache.query_cache_factory",
          (TimestampsCacheFactory) (cache, region) -> alwaysUpToDate(region));
    }
    return settings;
  }

  private CacheManager manager(Workload workload, TurnClock clock) {
    int entries = workload.cacheEntries();
    ExpiryPolicy<Object, Object> expiry =
        this == TTL_1 || this == TTL_10
            ? ExpiryPolicyBuilder.timeToLiveExpiration(Duration.ofSeconds(this == TTL_1 ? 1 : 10))
            : ExpiryPolicyBuilder.noExpiration();
    return ((EhcacheCachingProvider) Caching.getCachingProvider())
        .getCacheManager(
            URI.create("urn:benchmark:" + UUID.randomUUID()),
            ConfigurationBuilder.newConfigurationBuilder()
                .withService(new TimeSourceConfiguration(clock))
                .withCache(
                    workload.entities().get(0).getName(),
                    CacheConfigurationBuilder.newCacheConfigurationBuilder(
                        Object.class, Object.class, ResourcePoolsBuilder.heap(entries)))
                .withCache(
                    RegionFactory.DEFAULT_QUERY_RESULTS_REGION_UNQUALIFIED_NAME,
                    CacheConfigurationBuilder.newCacheConfigurationBuilder(
                            Object.class, Object.class, ResourcePoolsBuilder.heap(entries))
                        .withExpiry(expiry))
                .withCache(
                    RegionFactory.DEFAULT_UPDATE_TIMESTAMPS_REGION_UNQUALIFIED_NAME,
                    CacheConfigurationBuilder.newCacheConfigurationBuilder(
                        Object.class, Object.class, ResourcePoolsBuilder.heap(1000)))
                .build());
  }

  private static TimestampsCache alwaysUpToDate(TimestampsRegion region) {
    return new TimestampsCacheDisabledImpl() {
      @Override
      public TimestampsRegion getRegion() {
        return region;
      }

      @Override
      public boolean isUpToDate(
          String[] spaces, Long timestamp, SharedSessionContractImplementor session) {
        return true;
      }

      @Override
      public boolean isUpToDate(
          Collection<String> spaces, Long timestamp, SharedSessionContractImplementor session) {
        return true;
      }
    };
  }
}
