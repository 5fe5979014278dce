package dev.transparentcache.tests.computed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.hibernate.CacheMode;
import org.hibernate.Session;

/**
 * One computed value, and how often its supplier has run. The oracle is the supplier with the cache
 * ignored.
 */
final class Counted<T> {
  private final App app;
  private final Object key;
  private final Function<Session, T> body;
  private final AtomicInteger runs = new AtomicInteger();

  Counted(App app, Object key, Function<Session, T> body) {
    this.app = app;
    this.key = key;
    this.body = body;
  }

  /** The supplier opens its own session. */
  T get() {
    return app.cache().compute(key, () -> app.factory().fromSession(this::run));
  }

  T get(Session session) {
    return app.cache().compute(key, () -> run(session));
  }

  T uncached() {
    return app.factory()
        .fromSession(
            session -> {
              Load.setCacheMode(session, CacheMode.IGNORE);
              return body.apply(session);
            });
  }

  int runs() {
    return runs.get();
  }

  /** Runs it, and proves that the next call is a hit. */
  Counted<T> cache() {
    get();
    return assertHit();
  }

  Counted<T> assertHit() {
    T expected = uncached();
    int before = runs();
    assertThat(get()).isEqualTo(expected);
    assertThat(runs()).as(() -> "runs; " + app.cache().computed()).isEqualTo(before);
    return this;
  }

  Counted<T> assertRuns() {
    T expected = uncached();
    int before = runs();
    assertThat(get()).isEqualTo(expected);
    assertThat(runs()).as("runs").isEqualTo(before + 1);
    return this;
  }

  Counted<T> follows(String sql) {
    T before = cache().uncached();
    app.writeOutside(sql);
    assertThat(assertRuns().uncached()).isNotEqualTo(before);
    return this;
  }

  Counted<T> survives(String sql) {
    cache();
    app.writeOutside(sql);
    return assertHit();
  }

  private T run(Session session) {
    runs.incrementAndGet();
    return body.apply(session);
  }
}
