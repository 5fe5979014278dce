package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.ColumnType.Kind;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.signature.Term;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Column values in Java. Integers, booleans, enums, dates and times are longs (position, days or
 * microseconds), floats are doubles, numerics are BigDecimals, and text and uuids are strings.
 */
public final class Values {
  /** What is not a value. */
  public enum Special {
    NULL,
    /** Could be any value, or NULL. */
    UNKNOWN
  }

  /** Stands for a run of characters outside ASCII, whose case only PostgreSQL knows. */
  static final char FOREIGN = '\uFFFD';

  static final long MICROS_PER_DAY = 86_400_000_000L;

  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
  private static final Pattern FLOAT_TEXT =
      Pattern.compile("NaN|-?Infinity|-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");
  private static final Locale LITHUANIAN = Locale.forLanguageTag("lt");

  /** Beyond every number that {@link #number} lets through, in PostgreSQL's order. */
  private static final Map<String, BigDecimal> NUMERIC_LIMITS =
      Map.of(
          "-Infinity",
          new BigDecimal("-1e5000"),
          "Infinity",
          new BigDecimal("1e5000"),
          "NaN",
          new BigDecimal("1e5001"));

  private Values() {}

  /** Reads a value as PostgreSQL prints it in ISO style. Other spellings are unknown. */
  public static Object parse(ColumnType type, @Nullable String text) {
    if (text == null) {
      return Special.NULL;
    } else if (text.equals(Image.UNKNOWN)) {
      return Special.UNKNOWN;
    }
    try {
      return switch (type.kind()) {
        case INTEGER -> Long.parseLong(text);
        case NUMERIC ->
            NUMERIC_LIMITS.containsKey(text)
                ? NUMERIC_LIMITS.get(text)
                : number(new BigDecimal(text));
        case FLOAT4 ->
            FLOAT_TEXT.matcher(text).matches()
                ? (Object) (Float.parseFloat(text) + 0.0)
                : Special.UNKNOWN;
        case FLOAT8 ->
            FLOAT_TEXT.matcher(text).matches()
                ? (Object) (Double.parseDouble(text) + 0.0)
                : Special.UNKNOWN;
        case BOOLEAN ->
            text.equals("t") || text.equals("true")
                ? 1L
                : text.equals("f") || text.equals("false") ? 0L : Special.UNKNOWN;
        case TEXT, OTHER -> text;
        case PADDED_TEXT -> withoutPadding(text);
        case UUID ->
            UUID_TEXT.matcher(text).matches() ? text.toLowerCase(Locale.ROOT) : Special.UNKNOWN;
        case ENUM ->
            type.labels().contains(text)
                ? (Object) (long) type.labels().indexOf(text)
                : Special.UNKNOWN;
        case TIME -> wholeMicros(LocalTime.parse(text).toNanoOfDay(), 0);
        case DATE, TIMESTAMP, TIMESTAMPTZ -> moment(type.kind(), text);
      };
    } catch (NumberFormatException | DateTimeException | ArithmeticException e) {
      return Special.UNKNOWN;
    }
  }

  /** The text that PostgreSQL reads back as this value. */
  public static String render(ColumnType type, Object value) {
    if (value instanceof BigDecimal decimal) {
      return NUMERIC_LIMITS.entrySet().stream()
          .filter(limit -> decimal.compareTo(limit.getValue()) == 0)
          .map(Map.Entry::getKey)
          .findAny()
          .orElse(value.toString());
    }
    if (!(value instanceof Long number) || type.kind() == Kind.INTEGER) {
      return value.toString();
    }
    if (number == Long.MAX_VALUE || number == Long.MIN_VALUE) {
      return number > 0 ? "infinity" : "-infinity";
    }
    return switch (type.kind()) {
      case BOOLEAN -> number == 1 ? "t" : "f";
      case ENUM -> type.labels().get(number.intValue());
      case DATE -> LocalDate.ofEpochDay(number).toString();
      case TIME ->
          number < MICROS_PER_DAY ? LocalTime.ofNanoOfDay(number * 1000).toString() : "24:00";
      default -> Instant.EPOCH.plus(number, ChronoUnit.MICROS).toString();
    };
  }

  /** Compares two values of one type. Text goes by code point, and NaN is the greatest float. */
  public static int compare(Object left, Object right) {
    if (left instanceof Long number) {
      return number.compareTo((Long) right);
    } else if (left instanceof Double number) {
      return number.compareTo((Double) right);
    } else if (left instanceof BigDecimal number) {
      return number.compareTo((BigDecimal) right);
    }
    String a = (String) left;
    String b = (String) right;
    for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
      if (a.charAt(i) != b.charAt(i)) {
        return Integer.compare(a.codePointAt(i), b.codePointAt(i));
      }
    }
    return Integer.compare(a.length(), b.length());
  }

  /** Folds ASCII letters and blurs the rest, or is unknown if the rest might fold into ASCII. */
  static Object fold(String text, Term.Fold fold) {
    StringBuilder folded = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      int c = text.codePointAt(i);
      if (c < 128) {
        folded.append(
            (char) (fold == Term.Fold.LOWER ? Character.toLowerCase(c) : Character.toUpperCase(c)));
      } else if (mayLeaveItsClass(c)) {
        return Special.UNKNOWN;
      } else if (folded.isEmpty() || folded.charAt(folded.length() - 1) != FOREIGN) {
        folded.append(FOREIGN);
      }
    }
    return folded.toString();
  }

  /** The Kelvin sign lowers to k and ß uppers to SS; some locales drop or add combining marks. */
  private static boolean mayLeaveItsClass(int c) {
    String alone = Character.toString(c);
    return Character.getType(c) == Character.NON_SPACING_MARK
        || (alone.toUpperCase(Locale.ROOT) + alone.toLowerCase(LITHUANIAN))
            .chars()
            .anyMatch(other -> other < 128);
  }

  /** Arithmetic on a number with a huge exponent would take huge time. */
  static Object number(BigDecimal value) {
    return Math.abs((long) value.scale()) > 2000 || value.precision() > 2000
        ? Special.UNKNOWN
        : value;
  }

  private static String withoutPadding(String text) {
    int end = text.length();
    while (end > 0 && text.charAt(end - 1) == ' ') {
      end--;
    }
    return text.substring(0, end);
  }

  private static Object moment(Kind kind, String text) {
    if (text.equals("infinity") || text.equals("-infinity")) {
      return text.equals("infinity") ? Long.MAX_VALUE : Long.MIN_VALUE;
    } else if (kind == Kind.DATE) {
      return LocalDate.parse(text).toEpochDay();
    }
    String iso = text.replace(' ', 'T');
    Instant instant =
        kind == Kind.TIMESTAMP
            ? LocalDateTime.parse(iso).toInstant(ZoneOffset.UTC)
            : OffsetDateTime.parse(iso.matches(".*:.*[-+]\\d\\d") ? iso + ":00" : iso).toInstant();
    return wholeMicros(instant.getNano(), instant.getEpochSecond());
  }

  private static Object wholeMicros(long nanos, long seconds) {
    return nanos % 1000 == 0
        ? (Object) Math.addExact(Math.multiplyExact(seconds, 1_000_000L), nanos / 1000)
        : Special.UNKNOWN;
  }
}
