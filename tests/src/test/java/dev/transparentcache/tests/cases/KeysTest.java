package dev.transparentcache.tests.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.cases.Shop.Doc;
import dev.transparentcache.tests.cases.Shop.Product;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.Tuple;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaQuery;
import java.sql.Timestamp;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.query.Query;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which executions share an entry, and what a caller can do to one. */
@SuppressWarnings("JavaUtilDate") // applications map it
class KeysTest extends OnTheShop {
  /** Each has a result of its own, which is a hit while the others are cached too. */
  private static void assertKeptApart(Read... reads) {
    assertThat(Stream.of(reads).map(read -> read.cache().uncached())).doesNotHaveDuplicates();
    Stream.of(reads).forEach(Read::assertHit);
  }

  @Test
  void aReadThatFailsHalfwayKeepsNothing() {
    for (Read read :
        List.of(app.hql("from Doc order by id"), app.hql("select code from Doc order by id"))) {
      app.factory().getCache().evictAllRegions();
      Shop.CodeConverter.unreadable = "c3";
      try {
        assertThatThrownBy(read::run).hasStackTraceContaining("unreadable");
      } finally {
        Shop.CodeConverter.unreadable = "";
      }
      assertThat(read.assertMiss().assertHit().uncached()).hasSize(7);
    }
  }

  @Test
  void filterValuesArePartOfTheKey() {
    assertKeptApart(docsOf("mine", 1), docsOf("mine", 2), app.hql("select id from Doc"));
    assertKeptApart(docsOf("theirs", 1), docsOf("theirs", 2));
  }

  private static Read docsOf(String filter, int owner) {
    return app.read(
        session -> {
          Shop.CurrentOwner.owner = owner;
          if (filter.equals("mine")) {
            session.enableFilter(filter);
          } else {
            session.enableFilter(filter).setParameter("owner", owner);
          }
          return session.createQuery("select id from Doc", Object.class);
        });
  }

  @Test
  void paddedListsAreKeptApart() {
    String hql = "select id from Doc where id in ?1 and id not in ?2";
    assertKeptApart(
        app.hql(hql, List.of(1, 2, 3), List.of(4, 5, 6, 7)),
        app.hql(hql, List.of(1, 2, 3, 4), List.of(5, 6, 7)));
  }

  @Test
  void pagesAreKeptApart() {
    for (Read read :
        List.of(
            app.hql("from Company c join fetch c.products order by c.id"),
            app.hql("from Product order by id"),
            app.sql("select id from product order by id"))) {
      assertKeptApart(
          read.page(0, 1), read.page(1, 1), read.page(0, 2), read.page(1, 2), read.ordered());
    }
  }

  @Test
  void oneNativeStatementReadInSeveralWays() {
    String sql = "select * from tag where id = 1";
    assertKeptApart(
        app.read(session -> session.createNativeQuery(sql, Shop.Tag.class)),
        app.sql(sql),
        app.read(
            session -> session.createNativeQuery(sql, Object.class).addScalar("id", Long.class)));
    for (int i = 0; i < 2; i++) {
      Tuple tuple =
          app.factory()
              .fromSession(
                  session ->
                      session
                          .createNativeQuery(sql, Tuple.class)
                          .setCacheable(true)
                          .getSingleResult());
      assertThat(tuple.get("label")).isEqualTo("red");
    }
  }

  @Test
  void aNativeStatementWithABasicResultClass() {
    assertKeptApart(
        Stream.of(Long.class, Double.class)
            .map(
                type ->
                    app.read(
                        session ->
                            session.createNativeQuery("select sum(price) from product", type)))
            .toArray(Read[]::new));
  }

  @Test
  void oneGeneratedStatementReadAsEntitiesAndAsColumns() {
    assertKeptApart(app.hql("from Tag"), app.hql("select id, label from Tag"));
  }

  @Test
  void aTransformerRunsOnEachHit() {
    assertKeptApart(
        app.read(
            session ->
                session
                    .createQuery("select id, label from Tag", Object[].class)
                    .setTupleTransformer((row, aliases) -> row[0] = "changed")),
        app.hql("select id, label from Tag"));
  }

  @Test
  void emptyResultsAndNullsAreCached() {
    app.hql("select name from Product where price = 0")
        .follows(
            "update product set price = 0, name = null where id = 1",
            "update product set name = 'x'");
    app.sql("select name from product where price = 1")
        .follows(
            "update product set price = 1, name = null where id = 1",
            "update product set name = 'x'");
  }

  @Test
  void equalParametersShareAnEntry() {
    app.read(
            session ->
                session
                    .createQuery("select id from Doc where marks = ?1", Object.class)
                    .setParameter(1, new int[] {1, 2}))
        .cache();
    app.read(
            session ->
                session
                    .createQuery("select id from Doc where body = ?1", Object.class)
                    .setParameter(1, new byte[] {1, 2}))
        .cache();
    survives(
            app.read(
                session ->
                    session
                        .createNativeQuery(
                            "select name from product where id = any(?1)", Object.class)
                        .setParameter(1, new Integer[] {1, 2})),
            "update product set name = 'x' where id = 3")
        .follows("update product set name = 'x' where id = 2");
    app.read(
            session -> {
              CriteriaBuilder builder = session.getCriteriaBuilder();
              CriteriaQuery<Product> query = builder.createQuery(Product.class);
              return session.createQuery(query.where(query.from(Product.class).get("id").in(1, 2)));
            })
        .cache();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "from Doc",
        "select body from Doc",
        "select written from Doc",
        "select marks from Doc",
        "select body, written, marks from Doc",
        "select body, marks from doc"
      })
  void changingAResultChangesNoHit(String query) {
    Function<Session, Query<?>> create =
        session ->
            query.endsWith("doc")
                ? session.createNativeQuery(query, Object.class)
                : session.createQuery(query, Object.class);
    for (int fillThenHit = 0; fillThenHit < 2; fillThenHit++) {
      app.factory()
          .inSession(
              session -> create.apply(session).setCacheable(true).list().forEach(KeysTest::spoil));
      app.read(create).assertHit();
    }
  }

  private static void spoil(Object value) {
    if (value instanceof Doc doc) {
      spoil(new Object[] {doc.body, doc.written, doc.marks});
    } else if (value instanceof Object[] row) {
      Arrays.stream(row).forEach(KeysTest::spoil);
      Arrays.fill(row, null);
    } else if (value instanceof byte[] bytes) {
      bytes[0] = 99;
    } else if (value instanceof int[] numbers) {
      numbers[0] = 99;
    } else if (value instanceof Date date) {
      date.setTime(0);
    }
  }

  @Test
  void changingAParameterChangesNoKey() {
    byte[] body = {1, 2};
    int[] marks = {1, 2};
    Date written = Timestamp.valueOf("2020-01-01 00:00:00");
    Map<String, Object> values = Map.of("body", body, "marks", marks, "written", written);
    values.forEach(
        (column, value) ->
            app.hql("select id from Doc where " + column + " = ?1", value)
                .follows("a change of the parameter", () -> spoil(value)));
    app.hql("select id from Doc where marks = ?1", (Object) new int[] {1, 2})
        .assertHit()
        .follows("update doc set marks = '{}'");
  }

  @Test
  void scrollingReadsTheDatabase() {
    app.hql("select id from Doc").cache();
    app.database().execute("delete from doc where id > 2");
    app.factory()
        .inSession(
            session -> {
              try (Stream<Integer> ids =
                  session
                      .createQuery("select id from Doc", Integer.class)
                      .setCacheable(true)
                      .getResultStream()) {
                assertThat(ids).containsExactlyInAnyOrder(1, 2);
              }
            });
  }

  @Test
  void aFetchSizeInsideATransaction() {
    Read read = app.read(session -> session.createQuery("from Doc", Object.class).setFetchSize(2));
    assertThat(app.factory().fromTransaction(read::run).rows()).hasSize(7);
    read.assertHit().follows("delete from doc where id = 7");
  }
}
