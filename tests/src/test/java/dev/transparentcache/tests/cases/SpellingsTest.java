package dev.transparentcache.tests.cases;

import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.transparentcache.tests.support.App;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Values that PostgreSQL finds equal, or orders, otherwise than Java would. */
class SpellingsTest extends InEachMode {
  private static final AtomicInteger TABLES = new AtomicInteger();

  @BeforeParameterizedClassInvocation
  static void start(String mode) {
    app =
        App.with(
                "create extension citext",
                "create collation loose (provider = icu, locale = 'und-u-ks-level1', deterministic"
                    + " = false)",
                "create type mood as enum ('sad', 'fine', 'awesome')")
            .signatures(mode)
            .start();
  }

  static Stream<Arguments> spellings() {
    return Stream.of(
        arguments("citext", "= cast(?1 as citext)", "ada", "'ADA'", "'zed'"),
        arguments("text collate \"en-x-icu\"", "< ?1", "B", "'a'", "'z'"),
        arguments("text collate loose", "= ?1", "resume", "'RÉSUMÉ'", "'z'"),
        arguments("numeric", "= ?1", new BigDecimal("10.5"), "10.50", "99"),
        arguments("numeric", "> ?1", BigDecimal.TEN, "'NaN'", "1"),
        arguments("numeric", "< ?1", BigDecimal.TEN, "'-Infinity'", "99"),
        arguments("numeric", "= ?1", 0.1, "0.10000000000000000001", "99"),
        arguments("char(5)", "= ?1", "ab ", "'ab'", "'z'"),
        arguments(
            "uuid",
            "= cast(?1 as uuid)",
            "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11",
            "'a0eebc999c0b4ef8bb6d6bb9bd380a11'",
            "gen_random_uuid()"),
        arguments(
            "uuid",
            "> ?1",
            new UUID(1, 1),
            "'f0000000-0000-0000-0000-000000000000'",
            "'00000000-0000-0000-0000-000000000000'"),
        arguments("float8", "= ?1", 0.0, "'-0'", "1"),
        arguments("float8", ">= ?1", 0.0, "'-0'", "-1"),
        arguments("float8", "= ?1", Double.NaN, "'NaN'", "1"),
        arguments("float8", "> ?1", Double.POSITIVE_INFINITY, "'NaN'", "1"),
        arguments("float4", "> ?1", 0.1, "0.1", "0"),
        arguments("float8", "< ?1", 0.1f, "0.1", "1"),
        arguments("bigint", "= ?1", 9007199254740992.0, "9007199254740993", "1"),
        arguments(
            "timestamp",
            "= ?1",
            LocalDateTime.parse("2020-01-01T00:00:00.000000999"),
            "'2020-01-01 00:00:00.000001'",
            "'2030-01-01'"),
        arguments(
            "timestamptz",
            "= ?1",
            OffsetDateTime.parse("2020-01-01T02:00+02:00"),
            "'2019-12-31 19:00-05'",
            "'2030-01-01'"),
        arguments("timestamptz", "> ?1", Instant.EPOCH, "'infinity'", "'-infinity'"),
        arguments("date", "< ?1", LocalDate.of(1, 1, 1), "'0044-03-15 BC'", "'2030-01-01'"),
        arguments("time", "> ?1", LocalTime.of(23, 0), "'24:00'", "'01:00'"),
        arguments("interval", "= cast(?1 as interval)", "1 day", "'24 hours'", "'1 year'"),
        arguments("mood", "> cast(?1 as mood)", "fine", "'awesome'", "'sad'"),
        arguments("text collate \"C\"", "> ?1", "\uFFFD", "'\uD83D\uDE00'", "'a'"),
        arguments("text", "like ?1", "a_b", "'a\uD83D\uDE00b'", "'z'"),
        arguments(
            "jsonb",
            "= cast(?1 as jsonb)",
            "{\"a\":1,\"b\":2}",
            "'{\"b\": 2.0, \"a\": 1}'",
            "'1'"));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void theOtherSpellingEvicts(
      String type, String comparison, Object bound, String matching, String other) {
    String table = "spelt" + TABLES.incrementAndGet();
    app.writeOutside(
        "create table %1$s (id int primary key, v %2$s); create index on %1$s (v); insert into %1$s values (1, %3$s)"
            .formatted(table, type, other));
    app.sql("select id from " + table + " where v " + comparison, bound)
        .follows(
            "insert into " + table + " values (2, " + matching + ")",
            "update " + table + " set v = " + other);
  }
}
