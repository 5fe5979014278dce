package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;

/** PostgreSQL's arithmetic on integers and numerics, with its result types, scales and ranges. */
public final class Numbers {
  static final Attribute BIGINT = Attribute.computed("int8");
  static final Attribute NUMERIC = Attribute.computed("numeric");
  private static final Attribute INTEGER = Attribute.computed("int4");

  /** From the narrowest to the widest. */
  private static final List<String> TYPES = List.of("int2", "int4", "int8", "numeric");

  private static final int MAX_DIGITS = 900;

  /** PostgreSQL stores a numeric in groups of this many digits. */
  private static final int GROUP = 4;

  private static final int QUOTIENT_DIGITS = 16;

  private Numbers() {}

  /**
   * Whether it is a number to calculate with. {@link Values} gives NaN and the infinities an
   * exponent.
   */
  public static boolean isPlain(Object value) {
    return value instanceof Long
        || (value instanceof BigDecimal number
            && number.scale() >= 0
            && number.scale() <= MAX_DIGITS
            && number.precision() <= MAX_DIGITS);
  }

  public static BigDecimal decimal(Object number) {
    return number instanceof Long whole ? BigDecimal.valueOf(whole) : (BigDecimal) number;
  }

  /** The number as a value of the type, or unknown where PostgreSQL reports an overflow. */
  public static Object as(Attribute type, BigDecimal number) {
    int bits =
        switch (type.typeName()) {
          case "int2" -> Short.SIZE;
          case "int4" -> Integer.SIZE;
          case "int8" -> Long.SIZE;
          default -> 0;
        };
    if (bits == 0) {
      return number;
    }
    return number.toBigInteger().bitLength() < bits
        ? (Object) number.longValueExact()
        : Values.Special.UNKNOWN;
  }

  /**
   * The scale gives the quotient at least 16 significant digits, by an estimate from the leading
   * groups.
   */
  public static BigDecimal average(BigDecimal sum, long count) {
    BigDecimal divisor = BigDecimal.valueOf(count);
    int weight =
        weight(sum) - weight(divisor) - (leadingGroup(sum) <= leadingGroup(divisor) ? 1 : 0);
    return sum.divide(
        divisor, Math.max(QUOTIENT_DIGITS - GROUP * weight, sum.scale()), RoundingMode.HALF_UP);
  }

  static boolean isNumber(Attribute type) {
    return type.type().kind() == ColumnType.Kind.INTEGER
        || type.type().kind() == ColumnType.Kind.NUMERIC;
  }

  static Attribute typeOfLiteral(BigDecimal value, boolean hasPoint) {
    int bits = value.toBigInteger().bitLength();
    return hasPoint || bits >= Long.SIZE ? NUMERIC : bits >= Integer.SIZE ? BIGINT : INTEGER;
  }

  static Attribute widest(List<Expression> numbers) {
    return Attribute.computed(
        TYPES.get(
            numbers.stream()
                .mapToInt(number -> TYPES.indexOf(number.type().typeName()))
                .max()
                .orElseThrow()));
  }

  static Attribute typeOfSum(Attribute summand) {
    return TYPES.indexOf(summand.typeName()) < TYPES.indexOf("int8") ? BIGINT : NUMERIC;
  }

  private static int weight(BigDecimal number) {
    return number.signum() == 0 ? 0 : Math.floorDiv(number.precision() - number.scale() - 1, GROUP);
  }

  private static int leadingGroup(BigDecimal number) {
    return number.abs().movePointLeft(GROUP * weight(number)).intValue();
  }
}
