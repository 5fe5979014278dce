package dev.transparentcache.internal.settings;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The settings of the shared tier.
 *
 * @param uri may hold a password
 * @param namespace empty for the application's own
 * @param minCost null for the time of a trip to Redis
 */
public record RedisSettings(
    String uri, Duration timeout, String namespace, @Nullable Duration minCost, Duration ttl) {
  public static final String URI_KEY = Settings.PREFIX + "redis.uri";

  /** Null without a URI. */
  static @Nullable RedisSettings read(SettingsReader reader) {
    RedisSettings settings =
        new RedisSettings(
            reader.verbatim("redis.uri"),
            reader.duration("redis.timeout", Duration.ofMillis(50), Duration.ofMillis(1)),
            reader.verbatim("redis.namespace"),
            reader.duration("redis.min_cost", Duration.ZERO).orElse(null),
            reader.duration("redis.ttl", Duration.ofHours(1), Duration.ofSeconds(1)));
    return settings.uri().isEmpty() ? null : settings;
  }

  @Override
  public String toString() {
    return "RedisSettings";
  }
}
