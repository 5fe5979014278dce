package dev.transparentcache.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.Function;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;

/** A load by identifier or association. The oracle is the same load with the cache ignored. */
public final class Load extends Lookup<Load, Load.Answer, String> {
  private final Function<Session, ?> load;

  /** What was loaded, as text, and whether that took no statement. */
  public record Answer(String text, boolean hit) implements Lookup.Outcome {}

  public Load(App app, Function<Session, ?> load) {
    super(app);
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

  @Override
  public Answer run(Session session) {
    Statements statements = new Statements();
    session.addEventListeners(statements);
    String text = String.valueOf(load.apply(session));
    return new Answer(text, statements.count == 0);
  }

  @Override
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

  @Override
  Load self() {
    return this;
  }

  @Override
  String content(Answer answer) {
    return answer.text();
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
