package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.hibernate.query.Query;

/** A query to run again and again. The oracle for every answer is the same query uncached. */
public final class Read extends Lookup<Read, Read.Answer, List<String>> {
  private final Function<Session, Query<?>> query;
  private final boolean anyOrder;

  /** The rows as text, and whether the cache served them. Entities need a toString. */
  public record Answer(List<String> rows, boolean hit) implements Lookup.Outcome {}

  Read(App app, Function<Session, Query<?>> query, boolean anyOrder) {
    super(app);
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

  /** A hit is a run whose first act was to read the cache and find something. */
  @Override
  public Answer run(Session session) {
    FirstAct first = new FirstAct();
    session.addEventListeners(first);
    List<?> rows = query.apply(session).setCacheable(true).list();
    return new Answer(text(rows), Boolean.TRUE.equals(first.hit));
  }

  @Override
  public List<String> uncached(Session session) {
    CacheMode mode = session.getCacheMode();
    session.setCacheMode(CacheMode.IGNORE);
    try {
      return text(query.apply(session).setCacheable(false).list());
    } finally {
      session.setCacheMode(mode);
    }
  }

  /** Proves that it runs uncached, and that the cache says why in these words. */
  public Read assertNeverCached(String reason) {
    for (int i = 0; i < 3; i++) {
      assertThat(run().hit()).as("a hit").isFalse();
    }
    assertThat(reasons()).contains(reason);
    return this;
  }

  @Override
  Read self() {
    return this;
  }

  @Override
  List<String> content(Answer answer) {
    return answer.rows();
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
