package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import org.hibernate.Session;

/**
 * Something to look up again and again. The oracle for every answer is the same lookup uncached.
 *
 * @param <S> the subclass, for chaining
 * @param <A> its answer
 * @param <C> the content of an answer, which is compared with the oracle's
 */
public abstract class Lookup<S extends Lookup<S, A, C>, A extends Lookup.Outcome, C> {
  final App app;

  /** What every answer tells. */
  public interface Outcome {
    boolean hit();
  }

  Lookup(App app) {
    this.app = app;
  }

  abstract S self();

  abstract C content(A answer);

  public A run() {
    try (Session session = app.factory().openSession()) {
      return run(session);
    }
  }

  public abstract A run(Session session);

  public C uncached() {
    try (Session session = app.factory().openSession()) {
      return uncached(session);
    }
  }

  public abstract C uncached(Session session);

  /** Runs it once, and proves that the second run is a hit. */
  public S cache() {
    assertFresh();
    return assertHit();
  }

  public S assertHit() {
    assertThat(assertFresh().hit()).as(() -> "a hit; " + reasons()).isTrue();
    return self();
  }

  public S assertMiss() {
    assertThat(assertFresh().hit()).as("a hit").isFalse();
    return self();
  }

  public A assertFresh() {
    A answer = run();
    assertThat(content(answer))
        .as("the cached answer against the uncached one")
        .isEqualTo(uncached());
    return answer;
  }

  /** Proves a hit, commits each statement outside, and proves each time that the hit survived. */
  public S survives(String... statements) {
    cache();
    for (String sql : statements) {
      app.writeOutside(sql);
      assertThat(assertFresh().hit())
          .as(() -> "still a hit after " + sql + "; " + reasons())
          .isTrue();
    }
    return self();
  }

  /** For each statement: proves a hit, commits it outside, and proves that the answer followed. */
  public S follows(String... statements) {
    for (String sql : statements) {
      follows(sql, () -> app.writeOutside(sql));
    }
    return self();
  }

  /**
   * Proves a hit, makes a change that must alter the result, and proves that the answer followed.
   */
  public S follows(String description, Runnable change) {
    C before = cache().uncached();
    change.run();
    assertThat(content(assertFresh())).as("the result after %s", description).isNotEqualTo(before);
    return self();
  }

  /** Leaves out the SQL, in which a test could find the words that it expects of a reason. */
  String reasons() {
    TransparentCache cache = app.cache();
    return cache.health().status()
        + " "
        + cache.shapes().stream()
            .limit(20)
            .map(
                shape -> shape.reasons() + " " + shape.watches() + " " + shape.counts().evictions())
            .toList();
  }
}
