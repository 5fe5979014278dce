package dev.transparentcache.internal.settings;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
            resolved(reader.verbatim("redis.uri")),
            reader.duration("redis.timeout", Duration.ofMillis(50), Duration.ofMillis(1)),
            reader.verbatim("redis.namespace"),
            reader.duration("redis.min_cost", Duration.ZERO).orElse(null),
            reader.duration("redis.ttl", Duration.ofHours(1), Duration.ofSeconds(1)));
    return settings.uri().isEmpty() ? null : settings;
  }

  /**
   * Hibernate shows its settings in its debug log, so one with a password may say where else to
   * look.
   */
  private static String resolved(String given) {
    String uri;
    try {
      uri =
          given.startsWith("env:")
              ? System.getenv(given.substring(4))
              : given.startsWith("file:") ? Files.readString(Path.of(given.substring(5))) : given;
    } catch (IOException | java.nio.file.InvalidPathException e) {
      uri = null;
    }
    if (uri == null) {
      throw new BadSetting(
          URI_KEY
              + " names an environment variable that is not set, or a file that cannot be read");
    }
    return uri.strip();
  }

  @Override
  public String toString() {
    return "RedisSettings";
  }
}
