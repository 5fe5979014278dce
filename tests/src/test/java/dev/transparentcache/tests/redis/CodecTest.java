package dev.transparentcache.tests.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.redis.codec.Codec;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.redis.codec.Unreadable;
import dev.transparentcache.internal.rows.StoredArray;
import dev.transparentcache.internal.signature.Uncacheable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.postgresql.util.PGInterval;
import org.postgresql.util.PGobject;

/** Seeded fuzzing of the codec. {@code -Dfuzz.rounds} and {@code -Dfuzz.seed} make more of it. */
class CodecTest {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 5000);

  private final Random random = new Random(Long.getLong("fuzz.seed", 1));

  @Test
  void everyValueComesBackEqualAndOfItsClass() throws SQLException {
    for (int i = 0; i < ROUNDS; i++) {
      Object value = value(3);
      assertThat(portrait(Codec.decode(Codec.encode(value)))).isEqualTo(portrait(value));
    }
  }

  @Test
  void mutatedBytesAreUnreadableOrSomePlainValue() throws SQLException {
    int unreadable = 0;
    for (int i = 0; i < 10 * ROUNDS; i++) {
      try {
        Object value = Codec.decode(mutated(Codec.encode(value(3))));
        assertThat(
                value == null
                    || value.getClass().isArray()
                    || value
                        .getClass()
                        .getName()
                        .matches("(java|org.postgresql|dev.transparentcache)\\..*"))
            .isTrue();
      } catch (Unreadable expected) {
        unreadable++;
      }
    }
    assertThat(unreadable).isBetween(ROUNDS, 10 * ROUNDS - 1);
  }

  @Test
  void deepNestingAndHugeLengthsAreUnreadable() {
    byte[] lists = new byte[1_000_000];
    for (int i = 0; i < lists.length; i += 2) {
      lists[i] = 4;
      lists[i + 1] = 2;
    }
    for (byte[] bytes :
        List.of(
            lists,
            new byte[] {3, -2, -1, -1, -1, 15},
            new byte[] {5, -2, -1, -1, -1, 15, 1, 0},
            new byte[0])) {
      assertThatThrownBy(() -> Codec.decode(bytes)).isInstanceOf(Unreadable.class);
    }
  }

  @Test
  void sealedBytesOpenOnlyUnchangedAndUnderTheirKey() throws SQLException {
    Realm realm = new Realm("app", "epoch");
    for (int i = 0; i < ROUNDS / 5; i++) {
      List<Object> value = Arrays.asList(value(2), i);
      byte[] sealed = realm.seal("key", value);
      byte[] changed = mutated(sealed);
      assertThat(portrait(realm.open("key", sealed))).isEqualTo(portrait(value));
      assertThatThrownBy(() -> realm.open("other", sealed)).isInstanceOf(Unreadable.class);
      assertThatThrownBy(() -> new Realm("app", "next").open("key", sealed))
          .isInstanceOf(Unreadable.class);
      if (!Arrays.equals(changed, sealed)) {
        assertThatThrownBy(() -> realm.open("key", changed)).isInstanceOf(Unreadable.class);
      }
    }
  }

  @Test
  void whatWouldComeBackDifferentIsRefused() {
    for (Object value : List.of(Locale.ROOT, "\uD800", new Thread[0], new BigDecimal(1) {})) {
      assertThatThrownBy(() -> Codec.encode(List.of(value))).isInstanceOf(Uncacheable.class);
    }
  }

  /** Nodes of a release keep running beside later ones, so other bytes need another version. */
  @Test
  void versionOneHasTheseBytesAndNames() {
    assertThat(
            HexFormat.of()
                .formatHex(
                    Codec.encode(
                        Arrays.asList(
                            null,
                            "a",
                            -1L,
                            1,
                            new BigDecimal("1.50"),
                            new int[] {2},
                            Values.Special.NULL))))
        .isEqualTo("040e0001026102011002021704041603040096100204050201061002042701084e554c4c");
    assertThat(new Realm("app", "epoch").key("result", List.of(1L)))
        .isEqualTo("tc1:result:{OUsBfNDx08ucJzeTkfNBvhC-}");
  }

  private byte[] mutated(byte[] bytes) {
    byte[] changed =
        Arrays.copyOf(
            bytes, random.nextInt(4) > 0 ? bytes.length : 1 + random.nextInt(bytes.length + 4));
    for (int i = random.nextInt(3); i >= 0; i--) {
      changed[random.nextInt(changed.length)] =
          (byte) random.nextInt(random.nextBoolean() ? 42 : 256);
    }
    return changed;
  }

  private Object value(int depth) throws SQLException {
    long number = random.nextLong() >> random.nextInt(64);
    String text =
        new String(
            random
                .ints(random.nextInt(6), 0, random.nextBoolean() ? 128 : 0x11000)
                .filter(c -> c < 0xD800 || c > 0xDFFF)
                .mapToObj(Character::toString)
                .collect(Collectors.joining()));
    LocalDateTime time =
        LocalDateTime.ofEpochSecond(number >> 20, random.nextInt(1_000_000_000), ZoneOffset.UTC);
    ZoneOffset offset = ZoneOffset.ofTotalSeconds(random.nextInt(-64_800, 64_800));
    if (depth > 0 && random.nextInt(3) == 0) {
      Object[] elements = new Object[random.nextInt(4)];
      for (int i = 0; i < elements.length; i++) {
        elements[i] = value(depth - 1);
      }
      return random.nextBoolean() ? elements : Arrays.asList(elements);
    }
    PGobject json = new PGobject();
    json.setType("jsonb");
    json.setValue(random.nextBoolean() ? text : null);
    Map<String, String> hstore = new HashMap<>();
    hstore.put(text, random.nextBoolean() ? text : null);
    Object[] choices = {
      null,
      text,
      number,
      (int) number,
      (short) number,
      (byte) number,
      number > 0,
      Double.longBitsToDouble(number),
      -0.0,
      Float.intBitsToFloat((int) number),
      BigInteger.valueOf(number).pow(3),
      BigDecimal.valueOf(number, random.nextInt(-40, 40)),
      new UUID(number, ~number),
      time,
      time.toLocalDate(),
      time.toLocalTime(),
      time.atOffset(offset),
      OffsetTime.of(time.toLocalTime(), offset),
      time.toInstant(offset),
      new Date(number >> 10),
      new Time(number >> 10),
      Timestamp.from(time.toInstant(offset)),
      json,
      new PGInterval(1, 2, 3, 4, 5, 6.5),
      hstore,
      Values.Special.UNKNOWN,
      text.getBytes(StandardCharsets.UTF_8),
      new byte[][] {{1}, null},
      new long[] {number},
      new Integer[][] {{1, null}, {}},
      new StoredArray("text", 12, new String[] {text, null}, "{}")
    };
    return choices[random.nextInt(choices.length)];
  }

  private static Object portrait(Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(CodecTest::portrait).toList();
    } else if (value instanceof StoredArray array) {
      return List.of(
          array.baseTypeName(), array.baseType(), portrait(array.elements()), array.text());
    } else if (value != null && value.getClass().isArray()) {
      return List.of(
          value.getClass(),
          IntStream.range(0, java.lang.reflect.Array.getLength(value))
              .mapToObj(i -> portrait(java.lang.reflect.Array.get(value, i)))
              .toList());
    }
    return value == null ? "null" : List.of(value.getClass(), value);
  }
}
