package dev.transparentcache.tests.upkeep;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import jakarta.persistence.Cacheable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.Date;
import java.util.UUID;
import java.util.stream.Stream;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.type.SqlTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A patched value is the one that the driver would have returned, in either of its formats. */
class CellsTest {
  enum Mood {
    SAD,
    GLAD
  }

  @Entity(name = "Sample")
  @Cacheable
  static class Sample {
    @Id int id;
    Byte tiny;
    Short small;
    Long large;
    BigInteger huge;

    @Column(columnDefinition = "numeric")
    BigDecimal exact;

    Double wide;
    Float narrow;
    Boolean flag;
    Character letter;

    @Column(columnDefinition = "char(5)")
    String padded;

    UUID token;
    LocalDate born;
    LocalDateTime seen;
    Instant sent;
    OffsetDateTime zoned;
    Date legacy;
    Duration took;
    Mood ordinal;

    @Enumerated(EnumType.STRING)
    Mood named;

    @JdbcTypeCode(SqlTypes.NAMED_ENUM)
    @Enumerated(EnumType.STRING)
    Mood declared;

    @JdbcTypeCode(SqlTypes.JSON)
    String doc;

    byte[] bytes;

    @Override
    public String toString() {
      return Arrays.asList(
              tiny,
              small,
              large,
              huge,
              exact,
              wide,
              narrow,
              flag,
              letter,
              padded,
              token,
              born,
              seen,
              sent,
              zoned,
              legacy,
              took,
              ordinal,
              named,
              declared,
              doc,
              Arrays.toString(bytes))
          .toString();
    }
  }

  @ParameterizedTest
  @CsvSource({"0, UTC", "-1, UTC", "0, Europe/Amsterdam", "-1, America/Sao_Paulo"})
  void everyTypeIsPatchedOrRepaired(int prepareThreshold, String zone) {
    try (App app =
        App.with()
            .entities(Sample.class)
            .option("keep_current", "always")
            .set("hibernate.jdbc.time_zone", zone)
            .pool(pool -> pool.addDataSourceProperty("prepareThreshold", prepareThreshold))
            .start()) {
      app.writeOutside("insert into sample (id) values (1)");
      Load sample = Load.find(app, Sample.class, 1);
      Stream.of(
              "tiny = -128",
              "small = 32767",
              "large = -9223372036854775807",
              "huge = 1e30",
              "exact = 1e30",
              "exact = 0.000000010",
              "exact = 0.00",
              "wide = '-0'",
              "wide = 0",
              "wide = 'NaN'",
              "wide = '-Infinity'",
              "wide = 0.1::float8 + 0.2",
              "narrow = 0.1",
              "narrow = 1e-45",
              "flag = true",
              "flag = false",
              "letter = 'é'",
              "padded = 'a'",
              "token = 'f0000000-0000-0000-8000-00000000000b'",
              "born = '1931-05-15'",
              "born = '2400-02-29'",
              "seen = '1969-12-31 23:59:59.999999'",
              "seen = '2024-07-01 12:00'",
              "sent = '2024-03-31 01:30:00.000001+05:45'",
              "zoned = '1960-01-01 00:00-08'",
              "legacy = '2024-01-01 00:00:00.5'",
              "took = 1500000000",
              "ordinal = 1",
              "named = 'SAD'",
              "declared = 'GLAD'",
              "doc = '{\"b\": 1,  \"a\": \"é\"}'",
              "seen = null")
          .forEach(change -> sample.isPatchedBy("update sample set " + change));
      Stream.of("bytes = 'abc'", "born = '1500-01-01'", "sent = '1800-01-01'")
          .forEach(change -> sample.isRepairedBy("update sample set " + change));
      // Clocks skipped or repeated these in one of the zones.
      Stream.of(
              "2024-03-31 02:30",
              "2024-10-27 02:30",
              "2017-10-15 00:00",
              "2018-02-17 23:30",
              "1930-06-01 12:00")
          .forEach(
              moment ->
                  sample.follows(
                      "update sample set seen = '"
                          + moment
                          + "', legacy = '"
                          + moment
                          + "', born = '"
                          + moment
                          + "'"));
    }
  }

  @Test
  void everyKindOfBoundValueIsBoundAgain() {
    try (App app = App.with().entities(Sample.class).option("keep_current", "always").start()) {
      app.writeOutside(
          "insert into sample (id, small, seen, legacy, sent, born, declared, token) values (1, 1,"
              + " '2024-01-01', '2024-01-01 00:00:00.5', '2024-01-01 00:00Z', '2024-01-01', 'GLAD',"
              + " 'f0000000-0000-0000-8000-00000000000b')");
      app.hql(
              "select small from Sample where seen = ?1 and legacy = ?2 and sent = ?3 and born = ?4"
                  + " and declared = ?5 and token = ?6 and (large = ?7 or large is null)",
              LocalDateTime.of(2024, 1, 1, 0, 0),
              Timestamp.valueOf("2024-01-01 00:00:00.5"),
              Instant.parse("2024-01-01T00:00:00Z"),
              LocalDate.of(2024, 1, 1),
              Mood.GLAD,
              UUID.fromString("f0000000-0000-0000-8000-00000000000b"),
              null)
          .isPatchedBy("update sample set small = 2");
      app.hql(
              "select small from Sample where array_contains(?1, id)",
              (Object) new Integer[] {1, 2})
          .isPatchedBy("update sample set small = 3");
    }
  }
}
