package dev.transparentcache.tests.graphs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import org.hibernate.engine.spi.Managed;

/** Cases that {@link BothForms} runs, on applications that cache every select. */
abstract class Cases {
  final boolean enhanced;

  Cases(boolean enhanced) {
    this.enhanced = enhanced;
  }

  /** The first class is an entity. */
  App.Builder builder(Class<?>... entities) {
    assertThat(Managed.class.isAssignableFrom(entities[0])).as("enhanced").isEqualTo(enhanced);
    return App.with().entities(entities).option("cache_all_queries", true);
  }

  App start(String rows, Class<?>... entities) {
    App app = builder(entities).start();
    app.writeOutside(rows);
    return app;
  }
}
