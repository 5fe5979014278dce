package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import java.util.function.LongSupplier;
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

  /** Proves that this run is made of other entries' rows, with no statement. */
  public S assertCovered() {
    return assertReuse("covered", 0);
  }

  /** Proves that this run fetches only what other entries lack. */
  public S assertCompleted() {
    return assertReuse("completed", 1);
  }

  /** Proves that this run is another node's result, with no statement. */
  public S assertShared() {
    long before = app.sharedHits();
    long sent = app.factory().getStatistics().getPrepareStatementCount();
    A answer = run();
    assertThat(app.sharedHits())
        .as(() -> "shared hits; " + app.sharedTier() + reasons())
        .isGreaterThan(before);
    assertThat(app.factory().getStatistics().getPrepareStatementCount())
        .as("statements")
        .isEqualTo(sent);
    assertThat(content(answer))
        .as("the shared answer against the uncached one")
        .isEqualTo(uncached());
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
      long renewals = app.patches() + app.repairs();
      app.writeOutside(sql);
      assertThat(assertFresh().hit())
          .as(() -> "still a hit after " + sql + "; " + reasons())
          .isTrue();
      assertThat(app.patches() + app.repairs())
          .as("patches and repairs after %s", sql)
          .isEqualTo(renewals);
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

  /**
   * Commits the statement outside, with no read before it, and compares the answer with the
   * oracle's.
   */
  public S isFreshAfter(String sql) {
    app.writeOutside(sql);
    assertFresh();
    return self();
  }

  /** As {@link #follows}, and proves that each change was worked in with no SQL. */
  public S isPatchedBy(String... statements) {
    return isRenewedBy(statements, app::patches, false);
  }

  /** As {@link #follows}, and proves that each change took a residual query and no rerun. */
  public S isRepairedBy(String... statements) {
    return isRenewedBy(statements, app::repairs, true);
  }

  /**
   * As {@link #follows}, and proves that each change ended the entry, for a reason with these
   * words.
   */
  public S isRunAgainAfter(String sql, String reason) {
    cache();
    long misses = app.cache().health().counts().misses();
    follows(sql);
    assertThat(app.cache().health().counts().misses())
        .as("misses after %s", sql)
        .isGreaterThan(misses);
    assertThat(reasons()).contains(reason);
    return self();
  }

  private S assertReuse(String way, int statements) {
    long before = app.reuses(way);
    long sent = app.factory().getStatistics().getPrepareStatementCount();
    A answer = run();
    assertThat(app.reuses(way)).as(() -> way + "; " + reasons()).isGreaterThan(before);
    assertThat(app.factory().getStatistics().getPrepareStatementCount() - sent)
        .as("statements")
        .isEqualTo(statements);
    assertThat(content(answer))
        .as("the cached answer against the uncached one")
        .isEqualTo(uncached());
    return self();
  }

  private S isRenewedBy(String[] statements, LongSupplier renewals, boolean sendsSql) {
    for (String sql : statements) {
      C before = cache().uncached();
      app.writeOutside(sql);
      long renewed = renewals.getAsLong();
      long sent = app.factory().getStatistics().getPrepareStatementCount();
      A answer = run();
      assertThat(renewals.getAsLong())
          .as(() -> "renewals after " + sql + "; " + reasons())
          .isGreaterThan(renewed);
      assertThat(app.factory().getStatistics().getPrepareStatementCount() > sent)
          .as("SQL after %s", sql)
          .isEqualTo(sendsSql);
      assertThat(content(answer))
          .as("the result after %s", sql)
          .isEqualTo(uncached())
          .isNotEqualTo(before);
    }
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
            .toList()
        + cache.upkeep().stream().limit(20).map(TransparentCache.Upkeep::reasons).toList();
  }
}
