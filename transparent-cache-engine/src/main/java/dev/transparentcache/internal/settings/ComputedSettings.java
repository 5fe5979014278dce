package dev.transparentcache.internal.settings;

import java.net.URI;
import java.time.Duration;
import java.util.List;

/**
 * The settings of computed values and of the web module.
 *
 * @param proxies where purges are sent
 */
public record ComputedSettings(
    Duration maxAge, long maxMemory, Duration maxLifetime, List<URI> proxies) {
  static ComputedSettings read(SettingsReader reader) {
    return new ComputedSettings(
        reader.duration("computed.max_age", Duration.ofMinutes(10), Duration.ofMillis(1)),
        reader.size("computed.max_memory", Runtime.getRuntime().maxMemory() / 16),
        reader.duration("web.max_lifetime", Duration.ofMinutes(5), Duration.ofSeconds(1)),
        reader.httpAddresses("web.proxies"));
  }
}
