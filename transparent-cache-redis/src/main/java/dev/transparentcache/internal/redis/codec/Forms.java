package dev.transparentcache.internal.redis.codec;

import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.rows.StoredArray;
import dev.transparentcache.internal.signature.Uncacheable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PGInterval;
import org.postgresql.util.PGobject;

/**
 * The types that can be stored, each in terms of text, longs, bytes and lists. A form's place in
 * the list is its tag, so a change other than at the end needs a new {@link Realm#VERSION}.
 */
@SuppressWarnings("JavaUtilDate") // the driver returns these
final class Forms {
  static final List<Form<?>> ALL =
      List.of(
          number(Integer.class, Integer::longValue, Math::toIntExact),
          number(Short.class, Short::longValue, value -> (short) value),
          number(Byte.class, Byte::longValue, value -> (byte) value),
          number(Boolean.class, value -> value ? 1 : 0, value -> value != 0),
          number(Double.class, Double::doubleToRawLongBits, Double::longBitsToDouble),
          number(Float.class, Float::floatToRawIntBits, bits -> Float.intBitsToFloat((int) bits)),
          new Form<>(
              BigInteger.class, BigInteger::toByteArray, bytes -> new BigInteger((byte[]) bytes)),
          pair(
              BigDecimal.class,
              BigDecimal::unscaledValue,
              BigDecimal::scale,
              (digits, scale) -> new BigDecimal((BigInteger) digits, (Integer) scale)),
          pair(
              UUID.class,
              UUID::getMostSignificantBits,
              UUID::getLeastSignificantBits,
              (high, low) -> new UUID((Long) high, (Long) low)),
          number(LocalDate.class, LocalDate::toEpochDay, LocalDate::ofEpochDay),
          number(LocalTime.class, LocalTime::toNanoOfDay, LocalTime::ofNanoOfDay),
          number(
              ZoneOffset.class,
              ZoneOffset::getTotalSeconds,
              seconds -> ZoneOffset.ofTotalSeconds((int) seconds)),
          pair(
              LocalDateTime.class,
              LocalDateTime::toLocalDate,
              LocalDateTime::toLocalTime,
              (date, time) -> LocalDateTime.of((LocalDate) date, (LocalTime) time)),
          pair(
              OffsetDateTime.class,
              OffsetDateTime::toLocalDateTime,
              OffsetDateTime::getOffset,
              (local, offset) -> OffsetDateTime.of((LocalDateTime) local, (ZoneOffset) offset)),
          pair(
              OffsetTime.class,
              OffsetTime::toLocalTime,
              OffsetTime::getOffset,
              (local, offset) -> OffsetTime.of((LocalTime) local, (ZoneOffset) offset)),
          pair(
              Instant.class,
              Instant::getEpochSecond,
              Instant::getNano,
              (seconds, nanos) -> Instant.ofEpochSecond((Long) seconds, (Integer) nanos)),
          number(Date.class, Date::getTime, Date::new),
          number(Time.class, Time::getTime, Time::new),
          pair(Timestamp.class, Timestamp::getTime, Timestamp::getNanos, Forms::timestamp),
          new Form<>(PGobject.class, Forms::partsOf, parts -> filled(new PGobject(), parts)),
          new Form<>(
              PGInterval.class, Forms::partsOfInterval, parts -> filled(new PGInterval(), parts)),
          new Form<>(HashMap.class, Forms::pairsOf, Forms::map),
          new Form<>(
              StoredArray.class,
              array ->
                  List.of(array.baseTypeName(), array.baseType(), array.elements(), array.text()),
              Forms::storedArray),
          new Form<>(
              Values.Special.class,
              Values.Special::name,
              name -> Values.Special.valueOf((String) name)));

  /** What an array may be of. */
  static final List<Class<?>> ELEMENTS =
      Stream.concat(
              Stream.of(
                  Object.class,
                  String.class,
                  Long.class,
                  byte.class,
                  boolean.class,
                  short.class,
                  int.class,
                  long.class,
                  float.class,
                  double.class),
              ALL.stream().<Class<?>>map(Form::type))
          .toList();

  private static final Map<Class<?>, Integer> PLACES =
      IntStream.range(0, ALL.size())
          .boxed()
          .collect(Collectors.toUnmodifiableMap(place -> ALL.get(place).type(), place -> place));

  private Forms() {}

  record Form<T>(Class<T> type, Function<T, Object> toPlain, Function<Object, T> fromPlain) {
    Object plain(Object value) {
      return toPlain.apply(type.cast(value));
    }
  }

  /** Negative if it has no form. A subclass has none, since it would come back as another class. */
  static int placeOf(Class<?> type) {
    return PLACES.getOrDefault(type, -1);
  }

  static Uncacheable cannotStore(Class<?> type) {
    return new Uncacheable("it holds a " + type.getSimpleName() + ", which has no form in Redis");
  }

  private static <T> Form<T> number(
      Class<T> type, ToLongFunction<T> toLong, java.util.function.LongFunction<T> fromLong) {
    return new Form<>(type, toLong::applyAsLong, plain -> fromLong.apply((Long) plain));
  }

  private static <T> Form<T> pair(
      Class<T> type,
      Function<T, Object> first,
      Function<T, Object> second,
      BiFunction<Object, Object, T> joined) {
    return new Form<>(
        type,
        value -> List.of(first.apply(value), second.apply(value)),
        plain -> joined.apply(((List<?>) plain).get(0), ((List<?>) plain).get(1)));
  }

  private static Timestamp timestamp(Object millis, Object nanos) {
    Timestamp timestamp = new Timestamp((Long) millis);
    timestamp.setNanos((Integer) nanos);
    return timestamp;
  }

  private static Object partsOf(PGobject object) {
    return Arrays.<@Nullable Object>asList(object.getType(), object.getValue());
  }

  /** Its text is computed from its fields, and may not give them back. */
  private static Object partsOfInterval(PGInterval interval) {
    Object parts = partsOf(interval);
    if (!filled(new PGInterval(), parts).equals(interval)) {
      throw cannotStore(PGInterval.class);
    }
    return parts;
  }

  private static <T extends PGobject> T filled(T object, Object parts) {
    try {
      object.setType((String) ((List<?>) parts).get(0));
      object.setValue((String) ((List<?>) parts).get(1));
      return object;
    } catch (SQLException e) {
      throw new Unreadable();
    }
  }

  private static Object pairsOf(Map<?, ?> map) {
    return map.entrySet().stream()
        .map(pair -> Arrays.<@Nullable Object>asList(pair.getKey(), pair.getValue()))
        .toList();
  }

  /** An hstore. */
  @SuppressWarnings("NonApiType") // the driver returns just this class
  private static HashMap<String, @Nullable String> map(Object pairs) {
    HashMap<String, @Nullable String> map = new HashMap<>();
    for (Object pair : (List<?>) pairs) {
      map.put((String) ((List<?>) pair).get(0), (String) ((List<?>) pair).get(1));
    }
    return map;
  }

  private static StoredArray storedArray(Object plain) {
    List<?> parts = (List<?>) plain;
    return new StoredArray(
        (String) parts.get(0), (Integer) parts.get(1), parts.get(2), (String) parts.get(3));
  }
}
