package dev.transparentcache.internal.redis.client;

import dev.transparentcache.internal.settings.BadSetting;
import dev.transparentcache.internal.settings.RedisSettings;
import io.lettuce.core.RedisURI;
import io.lettuce.core.cluster.RedisClusterURIUtil;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where Redis is. Nothing here quotes the URI, which may hold a password. */
public final class Address {
  private static final Pattern SCHEME = Pattern.compile("(?is)(rediss?(-sentinel)?)(://.+)");

  private final List<RedisURI> seeds;

  /** Throws {@link BadSetting}. */
  public Address(String uri) {
    Matcher parts = SCHEME.matcher(uri);
    if (!parts.matches()) {
      throw malformed();
    }
    try {
      URI parsed = URI.create(parts.group(1).toLowerCase(Locale.ROOT) + parts.group(3));
      String hosts =
          parsed.getRawAuthority().substring(parsed.getRawAuthority().lastIndexOf('@') + 1);
      seeds =
          parts.group(2) == null && hosts.contains(",")
              ? RedisClusterURIUtil.toRedisURIs(parsed)
              : List.of(RedisURI.create(parsed));
      if (!hosts.matches("(?:(?:[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::\\d{1,5})?(?:,|$))+")) {
        throw malformed();
      }
    } catch (RuntimeException mayQuoteThePassword) {
      throw malformed();
    }
    seeds.forEach(seed -> seed.setTimeout(RedisConnection.PATIENCE));
  }

  List<RedisURI> seeds() {
    return seeds;
  }

  private static BadSetting malformed() {
    return new BadSetting(
        RedisSettings.URI_KEY
            + " must be like redis://host:6379, rediss://user:password@host:6380,"
            + " redis://host1:6379,host2:6379 or redis-sentinel://host1:26379,host2:26379#master,"
            + " with special characters of the password percent-encoded");
  }
}
