package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.hibernate.query.Query;

/** A query to run again and again. The oracle for every answer is the same query uncached. */
public final class Read {
  private final App app;
  private final Function<Session, Query<?>> query;
  private final boolean anyOrder;

  /** The rows as text, and whether the cache served them. Entities need a toString. */
  public record Answer(List<String> rows, boolean hit) {}

  Read(App app, Function<Session, Query<?>> query, boolean anyOrder) {
    this.app = app;
    this.query = query;
    this.anyOrder = anyOrder;
  }

  /** The order of the rows is part of the answer. */
  public Read ordered() {
    return new Read(app, query, false);
  }

  public Read page(int first, int size) {
    return new Read(
        app, session -> query.apply(session).setFirstResult(first).setMaxResults(size), false);
  }

  public Answer run() {
    try (Session session = app.factory().openSession()) {
      return run(session);
    }
  }

  /** A hit is a run whose first act was to read the cache and find something. */
  public Answer run(Session session) {
    FirstAct first = new FirstAct();
    session.addEventListeners(first);
    List<?> rows = query.apply(session).setCacheable(true).list();
    return new Answer(text(rows), Boolean.TRUE.equals(first.hit));
  }

  public List<String> uncached() {
    try (Session session = app.factory().openSession()) {
      return uncached(session);
    }
  }

  public List<String> uncached(Session session) {
    CacheMode mode = session.getCacheMode();
    session.setCacheMode(CacheMode.IGNORE);
    try {
      return text(query.apply(session).setCacheable(false).list());
    } finally {
      session.setCacheMode(mode);
    }
  }

  /** Runs it once, and proves that the second run is a hit. */
  public Read cache() {
    assertFresh();
    return assertHit();
  }

  public Read assertHit() {
    assertThat(assertFresh().hit()).as(() -> "a hit; " + reasons()).isTrue();
    return this;
  }

  public Read assertMiss() {
    assertThat(assertFresh().hit()).as("a hit").isFalse();
    return this;
  }

  public Answer assertFresh() {
    Answer answer = run();
    assertThat(answer.rows())
        .as("the cached answer against the uncached one")
        .isEqualTo(uncached());
    return answer;
  }

  /** Proves a hit, commits each statement outside, and proves each time that the hit survived. */
  public Read survives(String... statements) {
    cache();
    for (String sql : statements) {
      app.writeOutside(sql);
      assertThat(assertFresh().hit())
          .as(() -> "still a hit after " + sql + "; " + reasons())
          .isTrue();
    }
    return this;
  }

  /** For each statement: proves a hit, commits it outside, and proves that the answer followed. */
  public Read follows(String... statements) {
    for (String sql : statements) {
      follows(sql, () -> app.writeOutside(sql));
    }
    return this;
  }

  /**
   * Proves a hit, makes a change that must alter the result, and proves that the answer followed.
   */
  public Read follows(String description, Runnable change) {
    List<String> before = cache().uncached();
    change.run();
    assertThat(assertFresh().rows()).as("the result after %s", description).isNotEqualTo(before);
    return this;
  }

  /** Proves that it runs uncached, and that the cache says why in these words. */
  public Read assertNeverCached(String reason) {
    for (int i = 0; i < 3; i++) {
      assertThat(run().hit()).as("a hit").isFalse();
    }
    assertThat(reasons()).contains(reason);
    return this;
  }

  private String reasons() {
    TransparentCache cache = app.cache();
    return cache.health().status()
        + " "
        + cache.shapes().stream()
            .limit(20)
            .map(
                shape -> shape.reasons() + " " + shape.watches() + " " + shape.counts().evictions())
            .toList();
  }

  private List<String> text(List<?> rows) {
    Stream<String> text =
        rows.stream()
            .map(
                row ->
                    Arrays.deepToString(
                        row instanceof Object[] columns ? columns : new Object[] {row}));
    return (anyOrder ? text.sorted() : text).toList();
  }

  private static final class FirstAct implements SessionEventListener {
    private static final long serialVersionUID = 1;

    private Boolean hit;

    @Override
    public void cacheGetEnd(boolean found) {
      hit = hit == null ? found : hit;
    }
  }
}
