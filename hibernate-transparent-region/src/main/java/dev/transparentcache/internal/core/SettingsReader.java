package dev.transparentcache.internal.core;

import dev.transparentcache.hibernate.TransparentCacheSettings;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Reads settings as people type them: in any case, with stray spaces, and with units. */
final class SettingsReader {
  private static final String PREFIX = TransparentCacheSettings.PREFIX;
  private static final Pattern QUANTITY = Pattern.compile("(\\d{1,18}(?:\\.\\d{1,9})?) ?([a-zµ]*)");
  private static final Pattern GROUPED_DIGITS = Pattern.compile("\\d{1,3}([_, ]\\d{3})+");
  private static final Duration LONGEST = Duration.ofDays(1);
  private static final Map<String, Long> NANOS =
      Map.of(
          "",
          1_000_000L,
          "ns",
          1L,
          "us",
          1000L,
          "µs",
          1000L,
          "ms",
          1_000_000L,
          "s",
          1_000_000_000L,
          "sec",
          1_000_000_000L,
          "m",
          60_000_000_000L,
          "min",
          60_000_000_000L,
          "h",
          3_600_000_000_000L);
  private static final Map<String, Long> BYTES =
      Map.of(
          "", 1L, "b", 1L, "k", 1L << 10, "kb", 1L << 10, "m", 1L << 20, "mb", 1L << 20, "g",
          1L << 30, "gb", 1L << 30);

  private final Map<String, Map.Entry<String, ?>> given = new TreeMap<>();
  private final List<String> known = new ArrayList<>();

  SettingsReader(Map<String, ?> properties) {
    for (Map.Entry<?, ?> property : properties.entrySet()) {
      if (property.getKey() instanceof String key
          && property.getValue() != null
          && canonical(key).startsWith(PREFIX.substring(0, PREFIX.length() - 1))) {
        Map.Entry<String, ?> twin = given.put(canonical(key), Map.entry(key, property.getValue()));
        if (twin != null && !twin.getValue().equals(property.getValue())) {
          throw new CacheException(
              key + " and " + twin.getKey() + " are the same setting, but have different values");
        }
      }
    }
  }

  <E extends Enum<E>> E choice(String key, E fallback) {
    Map<String, E> choices = new LinkedHashMap<>();
    EnumSet.allOf(fallback.getDeclaringClass())
        .forEach(choice -> choices.put(choice.name().toLowerCase(Locale.ROOT), choice));
    return read(key, fallback, "one of " + String.join(", ", choices.keySet()), choices::get);
  }

  boolean flag(String key) {
    return read(
        key,
        false,
        "true or false",
        Map.of(
                "true", true, "yes", true, "on", true, "1", true, "false", false, "no", false,
                "off", false, "0", false)
            ::get);
  }

  Duration duration(String key, Duration fallback) {
    return read(
        key,
        fallback,
        "a duration from 0 to 24h, such as 0, 100ms, 2s or PT0.1S",
        text -> {
          Long nanos = quantity(text, NANOS);
          Duration duration =
              text.startsWith("p")
                  ? Duration.parse(text)
                  : nanos == null ? null : Duration.ofNanos(nanos);
          return duration == null || duration.isNegative() || duration.compareTo(LONGEST) > 0
              ? null
              : duration;
        });
  }

  int count(String key, int fallback) {
    return read(
        key,
        fallback,
        "a whole number from 1 to " + Integer.MAX_VALUE,
        text -> {
          int count =
              Integer.parseInt(
                  GROUPED_DIGITS.matcher(text).matches() ? text.replaceAll("\\D", "") : text);
          return count > 0 ? count : null;
        });
  }

  long size(String key, long fallback) {
    return read(
        key,
        fallback,
        "a size above 0, such as 512KB, 64MB or 1GB",
        text -> {
          Long bytes = quantity(text.replace("ib", "b"), BYTES);
          return bytes != null && bytes > 0 ? bytes : null;
        });
  }

  void rejectUnknownKeys() {
    given.values().stream()
        .findFirst()
        .ifPresent(
            unknown -> {
              throw new CacheException(
                  "Unknown setting "
                      + unknown.getKey()
                      + ". The settings under "
                      + PREFIX
                      + " are "
                      + String.join(", ", known));
            });
  }

  private <T> T read(
      String key, T fallback, String expected, Function<String, @Nullable T> parser) {
    known.add(key.substring(PREFIX.length()));
    Map.Entry<String, ?> setting = given.remove(canonical(key));
    if (setting == null) {
      return fallback;
    }
    T value;
    try {
      value =
          parser.apply(
              setting
                  .getValue()
                  .toString()
                  .replaceAll("[\\s\\u00A0]+", " ")
                  .strip()
                  .toLowerCase(Locale.ROOT));
    } catch (NumberFormatException | ArithmeticException | DateTimeException e) {
      value = null;
    }
    if (value == null) {
      throw new CacheException(key + " is '" + setting.getValue() + "', but must be " + expected);
    }
    return value;
  }

  private static @Nullable Long quantity(String text, Map<String, Long> units) {
    Matcher quantity = QUANTITY.matcher(text);
    Long unit = quantity.matches() ? units.get(quantity.group(2)) : null;
    return unit == null
        ? null
        : new BigDecimal(quantity.group(1))
            .multiply(BigDecimal.valueOf(unit))
            .toBigInteger()
            .longValueExact();
  }

  /** max_staleness, max-staleness and maxStaleness are one key. */
  private static String canonical(String key) {
    return key.strip().toLowerCase(Locale.ROOT).replace("_", "").replace("-", "");
  }
}
