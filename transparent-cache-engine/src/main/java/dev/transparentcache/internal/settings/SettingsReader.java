package dev.transparentcache.internal.settings;

import java.math.BigDecimal;
import java.net.URI;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads settings as people type them: in any case, with stray spaces, and with units. */
final class SettingsReader {
  private static final String PREFIX = Settings.PREFIX;
  private static final Pattern QUANTITY =
      Pattern.compile("(\\d{1,18}(?:\\.\\d{1,9})?) ?([a-zµμ]*)");
  private static final Pattern GROUPED_DIGITS = Pattern.compile("\\d{1,3}([_, ]\\d{3})+");
  private static final Pattern HTTP_ADDRESS =
      Pattern.compile("http://([a-z0-9.-]+|\\[[0-9a-f:]+])(:\\d{1,5})?/?");
  private static final Duration LONGEST = Duration.ofDays(1);
  private static final Pattern BLANKS = Pattern.compile("[\\s\\p{Z}\\p{Cf}]+");
  private static final Pattern QUOTED = Pattern.compile("[\"'“‘](.*)[\"'”’]");

  /** A key within so many edits of a known one is taken for a misspelling of it. */
  private static final int MAX_TYPOS = 2;

  private static final Map<String, Boolean> FLAGS =
      Map.of(
          "true", true, "yes", true, "on", true, "1", true, "false", false, "no", false, "off",
          false, "0", false);

  private static final Map<String, Long> NANOS =
      units(
          Map.of(
              "ns", 1L,
              "us µs μs", 1000L,
              "ms msec millis millisecond milliseconds", 1_000_000L,
              "s sec secs second seconds", 1_000_000_000L,
              "m min mins minute minutes", 60_000_000_000L,
              "h hour hours", 3_600_000_000_000L));
  private static final Map<String, Long> BYTES =
      units(
          Map.of("b bytes", 1L, "k kb kib", 1L << 10, "m mb mib", 1L << 20, "g gb gib", 1L << 30));

  private final Map<String, Map.Entry<String, ?>> given = new TreeMap<>();
  private final List<String> known = new ArrayList<>();

  SettingsReader(Map<String, ?> properties) {
    for (Map.Entry<?, ?> property : properties.entrySet()) {
      if (property.getKey() instanceof String key && property.getValue() != null && isOurs(key)) {
        if (key.contains("\0")) {
          throw new BadSetting(
              key.replace("\0", "") + " seems to come from a UTF-16 file; save that as UTF-8");
        }
        Map.Entry<String, ?> twin = given.put(canonical(key), Map.entry(key, property.getValue()));
        if (twin != null && !text(twin.getValue()).equals(text(property.getValue()))) {
          throw new BadSetting(
              key + " and " + twin.getKey() + " are the same setting, but have different values");
        }
      }
    }
  }

  <E extends Enum<E>> E choice(String name, E fallback) {
    Map<String, E> choices = new LinkedHashMap<>();
    EnumSet.allOf(fallback.getDeclaringClass())
        .forEach(choice -> choices.put(choice.name().toLowerCase(Locale.ROOT), choice));
    return read(name, fallback, "one of " + String.join(", ", choices.keySet()), choices::get);
  }

  boolean flag(String name, boolean fallback) {
    return read(name, fallback, "true or false", FLAGS::get);
  }

  /** A flag that is true by default, and has a third value. */
  <E extends Enum<E>> E flagOr(String name, E yes, E no, E third) {
    String word = third.name().toLowerCase(Locale.ROOT);
    return read(
        name,
        yes,
        "true, false or " + word,
        text -> {
          Boolean flag = FLAGS.get(text);
          return flag != null ? (flag ? yes : no) : text.equals(word) ? third : null;
        });
  }

  /** Qualified names with so many parts, or one more for the schema. */
  List<String> names(String name, int parts, String example) {
    Pattern form = Pattern.compile("[^.]+(\\.[^.]+){" + (parts - 1) + "," + parts + "}");
    return read(
        name,
        List.of(),
        "names with commas between them, such as " + example,
        text -> {
          List<String> names =
              Arrays.stream(text.replaceAll("[\"'“”‘’`\\[\\]]", "").split("[,;]"))
                  .map(String::strip)
                  .filter(each -> !each.isEmpty())
                  .toList();
          return names.stream().allMatch(form.asMatchPredicate()) ? names : null;
        });
  }

  /** In the case that it was given in, and empty if it was not. It is never quoted in an error. */
  String verbatim(String name) {
    known.add(name);
    Map.Entry<String, ?> setting = given.remove(canonical(PREFIX + name));
    return setting == null ? "" : bare(setting.getValue());
  }

  Duration duration(String name, Duration fallback, Duration shortest) {
    return duration(name, shortest).orElse(fallback);
  }

  Optional<Duration> duration(String name, Duration shortest) {
    return read(
        name,
        Optional.empty(),
        shortest.isZero()
            ? "a duration from 0 to 24h, such as 0, 100ms, 2s or PT0.1S"
            : shortest.toSeconds() == 0
                ? "a duration from " + shortest.toMillis() + "ms to 24h, such as 50ms or 1s"
                : "a duration from " + shortest.toSeconds() + "s to 24h, such as 30m or 2h",
        text -> {
          Long nanos = quantity(text, NANOS, "ms");
          Duration duration =
              text.startsWith("p")
                  ? Duration.parse(text)
                  : nanos == null ? null : Duration.ofNanos(nanos);
          return duration == null
                  || duration.compareTo(shortest) < 0
                  || duration.compareTo(LONGEST) > 0
              ? null
              : Optional.of(duration);
        });
  }

  List<URI> httpAddresses(String name) {
    return read(
        name,
        List.of(),
        "addresses with commas between them, such as http://varnish:6081",
        text -> {
          List<String> addresses =
              Stream.of(text.split("[,; ]+")).filter(each -> !each.isEmpty()).toList();
          return addresses.stream().allMatch(HTTP_ADDRESS.asMatchPredicate())
                  && addresses.stream()
                      .map(URI::create)
                      .allMatch(
                          uri ->
                              uri.getHost() != null
                                  && uri.getPort() != 0
                                  && uri.getPort() <= 0xFFFF)
              ? addresses.stream().map(URI::create).toList()
              : null;
        });
  }

  int count(String name, int fallback) {
    return read(
        name,
        fallback,
        "a whole number from 1 to " + Integer.MAX_VALUE,
        text -> {
          int count =
              Integer.parseInt(
                  GROUPED_DIGITS.matcher(text).matches() ? text.replaceAll("\\D", "") : text);
          return count > 0 ? count : null;
        });
  }

  long size(String name, long fallback) {
    return read(
        name,
        fallback,
        "a size above 0, such as 512KB, 64MB or 1GB",
        text -> {
          Long bytes = quantity(text, BYTES, "b");
          return bytes != null && bytes > 0 ? bytes : null;
        });
  }

  void rejectUnknownKeys() {
    if (!given.isEmpty()) {
      Map.Entry<String, ?> unknown = given.values().iterator().next();
      String key = canonical(unknown.getKey());
      String guess =
          known.stream()
              .filter(name -> edits(key, canonical(PREFIX + name)) <= MAX_TYPOS)
              .map(name -> " Did you mean " + PREFIX + name + "?")
              .findFirst()
              .orElse("");
      throw new BadSetting(
          "Unknown setting "
              + unknown.getKey()
              + "."
              + guess
              + " The settings under "
              + PREFIX
              + " are "
              + String.join(", ", known));
    }
  }

  private <T> T read(
      String name, T fallback, String expected, Function<String, @Nullable T> parser) {
    known.add(name);
    String key = PREFIX + name;
    Map.Entry<String, ?> setting = given.remove(canonical(key));
    if (setting == null) {
      return fallback;
    }
    T value;
    try {
      value = parser.apply(text(setting.getValue()));
    } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
      value = null;
    }
    if (value == null) {
      throw new BadSetting(key + " is '" + setting.getValue() + "', but must be " + expected);
    }
    return value;
  }

  /** A fraction needs its unit, since 0.1 is more likely meant as seconds than as milliseconds. */
  private static @Nullable Long quantity(String text, Map<String, Long> units, String implied) {
    Matcher quantity = QUANTITY.matcher(text);
    if (!quantity.matches()) {
      return null;
    }
    BigDecimal number = new BigDecimal(quantity.group(1));
    boolean whole = number.scale() == 0 || number.signum() == 0;
    Long unit = units.get(quantity.group(2).isEmpty() && whole ? implied : quantity.group(2));
    return unit == null
        ? null
        : number.multiply(BigDecimal.valueOf(unit)).toBigInteger().longValueExact();
  }

  private static Map<String, Long> units(Map<String, Long> bySpellings) {
    Map<String, Long> units = new TreeMap<>();
    bySpellings.forEach(
        (spellings, size) -> BLANKS.splitAsStream(spellings).forEach(it -> units.put(it, size)));
    return units;
  }

  private static String text(Object value) {
    return bare(value).toLowerCase(Locale.ROOT);
  }

  /** Without the blanks and quotes that a properties file keeps. */
  private static String bare(Object value) {
    String text = BLANKS.matcher(value.toString()).replaceAll(" ").strip();
    Matcher quoted = QUOTED.matcher(text);
    return quoted.matches() ? quoted.group(1).strip() : text;
  }

  /** Also if the prefix itself is misspelt, or the setting would be ignored without a word. */
  private static boolean isOurs(String key) {
    String prefix = canonical(PREFIX);
    String name = canonical(key);
    return edits(name.substring(0, Math.min(name.length(), prefix.length())), prefix) <= MAX_TYPOS
        || name.startsWith("hibernatetransparent");
  }

  /**
   * max_staleness, max-staleness and maxStaleness are one key. So is max.staleness, which Spring
   * makes of an environment variable, and a file's first key behind its byte-order mark.
   */
  private static String canonical(String key) {
    return key.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
  }

  /** The Levenshtein distance. */
  private static int edits(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= to.length(); j++) {
        int replaced = diagonal + (from.charAt(i) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
