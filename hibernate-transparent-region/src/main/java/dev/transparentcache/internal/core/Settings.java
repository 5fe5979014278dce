package dev.transparentcache.internal.core;

import static dev.transparentcache.hibernate.TransparentCacheSettings.CACHE_ALL_QUERIES;
import static dev.transparentcache.hibernate.TransparentCacheSettings.CHECK_CONNECTIONS;
import static dev.transparentcache.hibernate.TransparentCacheSettings.INSTALL;
import static dev.transparentcache.hibernate.TransparentCacheSettings.MAX_DRAIN_ROWS;
import static dev.transparentcache.hibernate.TransparentCacheSettings.MAX_ENTRIES;
import static dev.transparentcache.hibernate.TransparentCacheSettings.MAX_MEMORY;
import static dev.transparentcache.hibernate.TransparentCacheSettings.MAX_RESULT_SIZE;
import static dev.transparentcache.hibernate.TransparentCacheSettings.MAX_STALENESS;
import static dev.transparentcache.hibernate.TransparentCacheSettings.MAX_STATEMENTS;
import static dev.transparentcache.hibernate.TransparentCacheSettings.MAX_TEMPLATES;
import static dev.transparentcache.hibernate.TransparentCacheSettings.SIGNATURES;

import dev.transparentcache.internal.signature.SignatureMode;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;

/** The settings, checked and frozen at start. */
public record Settings(
    SignatureMode signatures,
    Duration maxStaleness,
    Install install,
    boolean cacheAllQueries,
    boolean checkConnections,
    int maxEntries,
    long maxMemory,
    long maxResultSize,
    int maxStatements,
    int maxTemplates,
    int maxDrainRows) {

  public enum Install {
    AUTO,
    VALIDATE
  }

  /** Throws a {@code CacheException} that names the first wrong key or value. */
  public static Settings from(Map<String, ?> properties) {
    SettingsReader reader = new SettingsReader(properties);
    Settings settings =
        new Settings(
            reader.choice(SIGNATURES, SignatureMode.AUTO),
            reader.duration(MAX_STALENESS, Duration.ofMillis(100)),
            reader.choice(INSTALL, Install.AUTO),
            reader.flag(CACHE_ALL_QUERIES),
            reader.flag(CHECK_CONNECTIONS),
            reader.count(MAX_ENTRIES, 50_000),
            reader.size(MAX_MEMORY, Runtime.getRuntime().maxMemory() / 8),
            reader.size(MAX_RESULT_SIZE, 1 << 20),
            reader.count(MAX_STATEMENTS, 5000),
            reader.count(MAX_TEMPLATES, 10_000),
            reader.count(MAX_DRAIN_ROWS, 10_000));
    reader.rejectUnknownKeys();
    return settings;
  }

  String summary() {
    return String.format(
            Locale.ROOT,
            "signatures=%s, max_staleness=%sms, install=%s, cache_all_queries=%s",
            signatures,
            BigDecimal.valueOf(maxStaleness.toNanos(), 6).stripTrailingZeros().toPlainString(),
            install,
            cacheAllQueries)
        .toLowerCase(Locale.ROOT);
  }
}
