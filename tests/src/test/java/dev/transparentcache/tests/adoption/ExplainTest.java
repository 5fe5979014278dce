package dev.transparentcache.tests.adoption;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.hibernate.TransparentCache.Event;
import dev.transparentcache.hibernate.TransparentCache.Event.Kind;
import dev.transparentcache.hibernate.TransparentCache.Shape;
import dev.transparentcache.hibernate.TransparentCache.Subscription;
import dev.transparentcache.hibernate.TransparentCache.Watch;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ExplainTest {
  private final App app =
      App.with(
              """
              create table book (id int primary key, title text, genre text, price int, notes text);
              create table review (id int primary key, book_id int references book, stars int);
              insert into book values (1, 'Emma', 'novel', 10, ''), (2, 'Walden', 'essay', 8, '');
              insert into review values (1, 1, 5);
              """)
          .signatures("predicate")
          .start();

  @AfterEach
  void stop() {
    app.close();
  }

  @Test
  void countsHitsMissesAndEvictionsByCause() {
    Read novels = app.sql("select title from book where genre = ?1", "novel").cache();
    app.writeOutside("update book set title = 'Persuasion' where id = 1");
    novels.assertMiss();
    app.factory().getCache().evictQueryRegions();
    novels.assertMiss();
    app.writeOutside("alter table book alter title type varchar(99)");
    novels.assertMiss();

    TransparentCache.Counts counts = shape().counts();
    assertThat(List.of(counts.hits(), counts.misses(), counts.entries()))
        .containsExactly(1L, 4L, 1L);
    assertThat(counts.evictions())
        .containsEntry(Cause.ROW_CHANGED, 1L)
        .containsEntry(Cause.EXPLICIT, 1L)
        .containsEntry(Cause.SCHEMA_CHANGED, 1L)
        .containsEntry(Cause.CAPACITY, 0L);
    assertThat(app.cache().health().counts()).isEqualTo(counts);
  }

  @Test
  void tellsHowAnExactShapeIsWatched() {
    app.sql("select title from book where genre = ?1 and price < 20", "novel").cache();
    Watch watch = shape().watches().get(0);
    assertThat(watch.table()).isEqualTo("book");
    assertThat(watch.columns()).containsExactly("title", "genre", "price");
    assertThat(watch.predicate()).isEqualTo("genre = ? and price < ?");
    assertThat(watch.index()).isEqualTo("Q-Tree");
    assertThat(shape().reasons()).isEmpty();
  }

  @Test
  void tellsWhichJoinsAreFollowed() {
    app.sql("select stars from review r join book b on b.id = r.book_id where genre = 'novel'")
        .cache();
    assertThat(shape().watches())
        .filteredOn(watch -> watch.table().equals("review"))
        .singleElement()
        .satisfies(
            watch -> assertThat(watch.joins()).singleElement().asString().contains("book_id"));
  }

  @Test
  void tellsWhyAShapeWasWidened() {
    app.sql("select id from book where md5(title) = 'x'").cache();
    assertThat(shape().watches().get(0).predicate()).isEqualTo("true");
    assertThat(shape().reasons())
        .singleElement()
        .asString()
        .startsWith("Widened: ")
        .contains("a condition on title", "would help");
  }

  @Test
  void tellsWhyAShapeRunsUncached() {
    app.sql("select id from book where price > random()").assertNeverCached("random");
    assertThat(shape().counts().bypasses()).isEqualTo(3);
    assertThat(shape().watches()).isEmpty();
  }

  @Test
  void listsTheBusiestShapeFirst() {
    app.sql("select id from book").run();
    app.sql("select id from review").cache();
    assertThat(app.cache().shapes())
        .extracting(Shape::sql)
        .containsExactly("select id from review", "select id from book");
  }

  @Test
  void aListenerHearsWhichEntryWasEvictedAndWhy() {
    List<Event> events = new CopyOnWriteArrayList<>();
    Read essays = app.sql("select title from book where genre = ?1", "essay").cache();
    Subscription subscription = app.cache().listen(events::add);
    try (subscription) {
      app.sql("select title from book where genre = ?1", "novel").cache();
      app.writeOutside("update book set title = 'Persuasion' where id = 1");
    }
    essays.assertHit();

    assertThat(events).extracting(Event::kind).containsExactly(Kind.MISS, Kind.HIT, Kind.EVICTION);
    Event eviction = events.get(2);
    assertThat(eviction.parameters()).containsExactly("novel");
    assertThat(eviction.reason()).contains("changed row of book");
    assertThat(eviction.toString()).doesNotContain("novel");
  }

  @Test
  void aFailingListenerFailsNoQuery() {
    app.cache()
        .listen(
            event -> {
              throw new IllegalStateException();
            });
    app.sql("select price from book").follows("update book set price = price + 1");
  }

  @Test
  void healthSaysWhenItIsNotCaching() {
    assertThat(app.cache().health().caching()).isTrue();
    app.cache().uninstall();
    assertThat(app.cache().health().caching()).isFalse();
    assertThat(app.cache().health().status()).isEqualTo("not caching: it was uninstalled");
    assertThat(app.cache().awaitCommits(Duration.ofSeconds(1))).isFalse();
  }

  @Test
  void aFactoryWithoutTheCacheIsToldWhatToSet() {
    try (App plain =
        App.on(app.database())
            .set(
                "hibernate.cache.region.factory_class",
                "org.hibernate.cache.internal.NoCachingRegionFactory")
            .start()) {
      assertThatIllegalArgumentException()
          .isThrownBy(plain::cache)
          .withMessageContaining("hibernate.cache.region.factory_class=dev.transparentcache");
    }
  }

  private Shape shape() {
    return app.cache().shapes().get(0);
  }
}
