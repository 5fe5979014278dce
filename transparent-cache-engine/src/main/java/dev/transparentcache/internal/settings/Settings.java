package dev.transparentcache.internal.settings;

import dev.transparentcache.internal.postgres.Exclusions;
import dev.transparentcache.internal.signature.SignatureMode;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The settings, checked and frozen at start. */
public record Settings(
    SignatureMode signatures,
    Duration maxStaleness,
    Install install,
    boolean cacheAllQueries,
    boolean checkConnections,
    boolean freshWriters,
    Eagerness keepCurrent,
    Eagerness reuseRows,
    Eagerness forecastWrites,
    boolean withdraw,
    int maxEntries,
    long maxMemory,
    long maxResultSize,
    int maxStatements,
    int maxTemplates,
    int maxDrainRows,
    Duration unwatchAfter,
    Exclusions exclusions,
    ComputedSettings computed,
    @Nullable RedisSettings redis) {

  public static final String PREFIX = "hibernate.cache.transparent.";

  public enum Install {
    AUTO,
    VALIDATE
  }

  /** Whether something is done: where that saves time, never, or wherever it can be. */
  public enum Eagerness {
    TRUE,
    FALSE,
    ALWAYS
  }

  /** Throws a {@link BadSetting} that names the first wrong key or value. */
  public static Settings from(Map<String, ?> properties) {
    SettingsReader reader = new SettingsReader(properties);
    Settings settings =
        new Settings(
            reader.choice("signatures", SignatureMode.AUTO),
            reader.duration("max_staleness", Duration.ofMillis(100), Duration.ZERO),
            reader.choice("install", Install.AUTO),
            reader.flag("cache_all_queries", false),
            reader.flag("check_connections", false),
            reader.flag("fresh_writers", true),
            reader.flagOr("keep_current", Eagerness.TRUE, Eagerness.FALSE, Eagerness.ALWAYS),
            reader.flagOr("reuse_rows", Eagerness.TRUE, Eagerness.FALSE, Eagerness.ALWAYS),
            reader.flagOr("forecast_writes", Eagerness.TRUE, Eagerness.FALSE, Eagerness.ALWAYS),
            reader.flag("withdraw", true),
            reader.count("max_entries", 50_000),
            reader.size("max_memory", Runtime.getRuntime().maxMemory() / 8),
            reader.size("max_result_size", 1 << 20),
            reader.count("max_statements", 5000),
            reader.count("max_templates", 10_000),
            reader.count("max_drain_rows", 10_000),
            reader.duration("unwatch_after", Duration.ofHours(1), Duration.ofSeconds(1)),
            new Exclusions(
                reader.names("exclude_tables", 1, "audit_log, billing.*"),
                reader.names("exclude_columns", 2, "account.password, *.ssn")),
            ComputedSettings.read(reader),
            RedisSettings.read(reader));
    reader.rejectUnknownKeys();
    return settings;
  }

  public String summary() {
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
