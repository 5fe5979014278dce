package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Function;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;

/** A load by identifier or association. The oracle is the same load with the cache ignored. */
public final class Load {
  private final App app;
  private final Function<Session, ?> load;

  /** What was loaded, as text, and whether that took no statement. */
  public record Answer(String text, boolean hit) {}

  public Load(App app, Function<Session, ?> load) {
    this.app = app;
    this.load = load;
  }

  public static Load find(App app, Class<?> type, Object id) {
    return new Load(app, session -> session.find(type, id));
  }

  /** {@code find} goes by the session's properties, and everything else by its mode. */
  public static void setCacheMode(Session session, CacheMode mode) {
    session.setProperty("jakarta.persistence.cache.retrieveMode", mode.getJpaRetrieveMode());
    session.setProperty("jakarta.persistence.cache.storeMode", mode.getJpaStoreMode());
    session.setCacheMode(mode);
  }

  public Answer run() {
    return app.factory().fromSession(this::run);
  }

  public Answer run(Session session) {
    Statements statements = new Statements();
    session.addEventListeners(statements);
    String text = String.valueOf(load.apply(session));
    return new Answer(text, statements.count == 0);
  }

  public String uncached() {
    return app.factory().fromSession(this::uncached);
  }

  public String uncached(Session session) {
    CacheMode mode = session.getCacheMode();
    setCacheMode(session, CacheMode.IGNORE);
    try {
      Answer answer = run(session);
      assertThat(answer.hit()).as("the oracle was served from a cache").isFalse();
      return answer.text();
    } finally {
      setCacheMode(session, mode);
    }
  }

  public Answer assertFresh() {
    Answer answer = run();
    assertThat(answer.text())
        .as("the cached answer against the uncached one")
        .isEqualTo(uncached());
    return answer;
  }

  /** Loads it once, and proves that the second load is a hit. */
  public Load cache() {
    assertFresh();
    return assertHit();
  }

  public Load assertHit() {
    assertThat(assertFresh().hit()).as(() -> "a hit; " + reasons()).isTrue();
    return this;
  }

  public Load assertMiss() {
    assertThat(assertFresh().hit()).as("a hit").isFalse();
    return this;
  }

  /** Proves a hit, commits each statement outside, and proves each time that the hit survived. */
  public Load survives(String... statements) {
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
  public Load follows(String... statements) {
    for (String sql : statements) {
      follows(sql, () -> app.writeOutside(sql));
    }
    return this;
  }

  public Load follows(String description, Runnable change) {
    String before = cache().uncached();
    change.run();
    assertThat(assertFresh().text()).as("the result after %s", description).isNotEqualTo(before);
    return this;
  }

  private List<String> reasons() {
    return app.cache().shapes().stream()
        .filter(shape -> !shape.reasons().isEmpty())
        .map(shape -> shape.sql() + " " + shape.reasons())
        .toList();
  }

  private static final class Statements implements SessionEventListener {
    private static final long serialVersionUID = 1;

    private int count;

    @Override
    public void jdbcPrepareStatementStart() {
      count++;
    }
  }
}
