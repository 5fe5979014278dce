package dev.transparentcache.tests.computed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.function.Function;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Values that hold a view or a copy of an entity's attribute. */
@SuppressWarnings("JavaUtilDate") // older entities have these
class EntityViewsTest {
  @Entity(name = "Member")
  static class Member {
    @Id int id;
    Date joined;
    List<String> roles = new ArrayList<>();
  }

  @Entity(name = "Post")
  static class Post {
    @Id int id;
    @ElementCollection List<String> tags = new ArrayList<>();
  }

  record Dated(int id, Date joined) {}

  private App app;

  @BeforeEach
  void start() {
    app = App.with().entities(Member.class, Post.class).option("cache_all_queries", true).start();
    app.factory()
        .inTransaction(
            session -> {
              Member member = new Member();
              member.id = 1;
              member.joined = new Date(0);
              member.roles.add("reader");
              session.persist(member);
              Post post = new Post();
              post.id = 1;
              post.tags.add("a");
              session.persist(post);
            });
    app.catchUp();
    new Counted<>(
            app,
            "warm",
            session -> "" + session.find(Member.class, 1).roles + session.find(Post.class, 1).tags)
        .cache();
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private void assertKept(Function<Session, Object> read) {
    Counted<Object> value = new Counted<>(app, "value", read::apply);
    for (int i = 0; i < 4; i++) {
      try (Session session = app.factory().openSession()) {
        value.get(session);
      }
    }
    assertThat(value.runs()).isLessThan(4);
  }

  @Test
  void aKeptViewOfAnArrayColumnDoesNotFollowItsEntity() {
    Counted<Object> value =
        new Counted<>(
            app,
            "value",
            session -> Collections.unmodifiableList(session.find(Member.class, 1).roles));
    try (Session session = app.factory().openSession()) {
      session.beginTransaction();
      value.get(session);
      session.find(Member.class, 1).roles.add("admin");
      session.getTransaction().rollback();
    }
    assertThat(value.get().toString()).isEqualTo("[reader]");
  }

  @Test
  void aViewOfOtherElementsIsKept() {
    assertKept(
        session ->
            Collections.unmodifiableList(
                new ArrayList<>(List.of(session.find(Post.class, 1).tags.get(0) + "!"))));
  }

  @Test
  void aRecordWithAnEntitysDateIsNotKeptAndSaysWhich() {
    app.factory()
        .inSession(
            new Counted<>(
                    app, "dated", session -> new Dated(1, session.find(Member.class, 1).joined))
                ::get);
    assertThat(app.cache().computed().toString()).contains("(Timestamp)");
  }

  @Test
  void plainCopiesAreKept() {
    assertKept(
        session ->
            List.of(
                List.copyOf(session.find(Post.class, 1).tags),
                new Dated(1, new Date(session.find(Member.class, 1).joined.getTime()))));
  }
}
