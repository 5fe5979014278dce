package dev.transparentcache.tests.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Lob;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Length;
import org.hibernate.Session;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.YesNoConverter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each column type on its way through Hibernate's binders and extractors. */
@SuppressWarnings("JavaUtilDate") // applications map it
class ColumnTypesTest extends InEachMode {
  enum Size {
    SMALL,
    LARGE
  }

  @Embeddable
  record Address(String city, int number) {}

  @Entity(name = "Sample")
  static class Sample {
    @Id int id;
    Size ordinal;

    @Enumerated(EnumType.STRING)
    Size named;

    @Enumerated(EnumType.STRING)
    @JdbcTypeCode(SqlTypes.NAMED_ENUM)
    Size declared;

    UUID uid;
    BigDecimal amount;
    Short little;
    Float ratio;
    Character letter;

    @Convert(converter = YesNoConverter.class)
    Boolean flag;

    LocalDate localDate;
    LocalTime timeOfDay;
    LocalDateTime localDateTime;
    Instant moment;
    OffsetDateTime offsetDateTime;
    ZonedDateTime zoned;
    Duration span;
    Date legacy;
    String[] words;
    List<Integer> numbers;

    @JdbcTypeCode(SqlTypes.JSON)
    Map<String, List<Integer>> attributes;

    @JdbcTypeCode(SqlTypes.JSON)
    Address address;

    @Column(length = Length.LONG32)
    String essay;

    @Override
    public String toString() {
      return Arrays.deepToString(
          new Object[] {
            id,
            ordinal,
            named,
            declared,
            uid,
            amount,
            little,
            ratio,
            letter,
            flag,
            localDate,
            timeOfDay,
            localDateTime,
            moment,
            offsetDateTime,
            zoned,
            span,
            legacy,
            words,
            numbers,
            attributes,
            address,
            essay
          });
    }
  }

  @Entity(name = "Scan")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Scan {
    @Id int id;

    @Lob
    @Column(columnDefinition = "text")
    String caption;

    @Override
    public String toString() {
      return caption;
    }
  }

  @Entity(name = "Photo")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Photo {
    @Id int id;
    @Lob byte[] image;

    @Override
    public String toString() {
      return Arrays.toString(image);
    }
  }

  @BeforeParameterizedClassInvocation
  static void start(String mode) {
    app =
        App.with()
            .entities(Sample.class, Scan.class, Photo.class)
            .signatures(mode)
            .set("hibernate.use_sql_comments", "true")
            .set("hibernate.format_sql", "true")
            .set("hibernate.jdbc.fetch_size", "1")
            .set("hibernate.jdbc.time_zone", "Asia/Kolkata")
            .start();
    app.write("insert into sample (id) values (1), (2)");
  }

  static Stream<Arguments> comparable() {
    OffsetDateTime noon = OffsetDateTime.parse("2020-06-01T12:00:00.123456+02:00");
    return Stream.of(
        arguments("ordinal", Size.SMALL, Size.LARGE),
        arguments("named", Size.SMALL, Size.LARGE),
        arguments("declared", Size.SMALL, Size.LARGE),
        arguments("uid", new UUID(1, 1), new UUID(-1, 1)),
        arguments("amount", new BigDecimal("1.5"), BigDecimal.TEN),
        arguments("little", (short) 1, (short) 2),
        arguments("ratio", 0.1f, 0.2f),
        arguments("flag", true, false),
        arguments("localDate", noon.toLocalDate(), noon.toLocalDate().plusDays(1)),
        arguments("timeOfDay", LocalTime.NOON, LocalTime.of(13, 0)),
        arguments("localDateTime", noon.toLocalDateTime(), noon.toLocalDateTime().plusSeconds(1)),
        arguments("moment", noon.toInstant(), noon.toInstant().plusSeconds(1)),
        arguments("offsetDateTime", noon, noon.plusHours(2)),
        arguments("zoned", noon.toZonedDateTime(), noon.toZonedDateTime().plusHours(2)),
        arguments("span", Duration.ofSeconds(1), Duration.ofSeconds(2)),
        arguments("legacy", new Date(1000), new Date(2000)),
        arguments("essay", "a", "b"));
  }

  static Stream<Arguments> opaque() {
    return Stream.of(
        arguments("letter", 'a', 'b'),
        arguments("words", new String[] {"a", null}, new String[] {"a", "null"}),
        arguments("attributes", Map.of("a", List.of(1)), Map.of("a", List.of(2))));
  }

  private static void set(int id, String attribute, Object value) {
    app.factory()
        .inTransaction(
            session -> {
              try {
                Sample.class.getDeclaredField(attribute).set(session.find(Sample.class, id), value);
              } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
              }
            });
  }

  private static Read assertFollows(String attribute, Object value, Object other) {
    Read read =
        app.hql(
            "select id, " + attribute + " from Sample where " + attribute + " = ?1",
            new Object[] {value});
    read.follows("a row coming in", () -> set(1, attribute, value));
    app.hql(
            "select id, " + attribute + " from Sample where " + attribute + " = ?1",
            new Object[] {other})
        .cache();
    app.hql("from Sample").cache();
    return read.follows("a row leaving", () -> set(1, attribute, other)).cache();
  }

  @ParameterizedTest
  @MethodSource("comparable")
  void isFreshAndPrecise(String attribute, Object value, Object other) {
    Read read = assertFollows(attribute, value, other);
    set(2, attribute, other);
    assertThat(read.assertFresh().hit()).isEqualTo(!mode.equals("table"));
  }

  @ParameterizedTest
  @MethodSource("opaque")
  void isFresh(String attribute, Object value, Object other) {
    assertFollows(attribute, value, other);
  }

  @Test
  void documentsAndListsAreNotSharedWithTheCaller() {
    set(1, "attributes", Map.of("k", List.of(1)));
    set(1, "numbers", List.of(1, 2));
    set(1, "address", new Address("Wien", 1));
    for (int fillThenHit = 0; fillThenHit < 2; fillThenHit++) {
      app.factory()
          .inSession(
              session -> {
                Sample sample =
                    session
                        .createQuery("from Sample where id = 1", Sample.class)
                        .setCacheable(true)
                        .getSingleResult();
                sample.attributes.get("k").clear();
                sample.numbers.clear();
              });
      app.hql("from Sample where id = 1").assertHit();
    }
    app.hql("select address from Sample")
        .follows("another address", () -> set(1, "address", new Address("Graz", 2)));
  }

  @Test
  void aLargeObjectCanChangeWithoutItsRow() {
    app.write(
        "insert into scan (id, caption) values (1, lo_from_bytea(0, 'a'))",
        "insert into photo (id, image) values (1, lo_from_bytea(0, 'a'))");
    app.hql("select id from Scan").cache();
    List<Function<Session, Object>> reads =
        List.of(
            session -> app.hql("select caption from Scan").run(session).rows(),
            session -> app.hql("select image from Photo").run(session).rows(),
            session -> app.hql("from Scan").run(session).rows(),
            session -> session.find(Photo.class, 1).toString(),
            session -> session.find(Scan.class, 1).toString());
    char content = 'a';
    for (Function<Session, Object> read : reads) {
      Object before = app.factory().fromTransaction(read);
      app.writeOutside(
          "select lo_put(caption::oid, 0, '%1$s'), lo_put(image, 0, '%1$s') from scan, photo"
              .formatted(++content));
      assertThat(app.factory().fromTransaction(read)).isNotEqualTo(before);
    }
  }

  @Test
  void aCommentOfTheApplicationsChangesNothing() {
    app.hql("select id from Sample order by id").page(0, 1).cache();
    app.read(
            session ->
                session
                    .createQuery("select id from Sample order by id", Object.class)
                    .setComment("it's ?; now()"))
        .page(0, 1)
        .assertHit();
    app.sql("select little from sample order by id")
        .page(0, 1)
        .follows("update sample set little = 9");
  }
}
