package dev.transparentcache.tests.cases;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Modes;
import dev.transparentcache.tests.support.Read;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;

/** Tests that run once for each value of {@code signatures}, and share that mode's factory. */
@ParameterizedClass
@Modes
abstract class InEachMode {
  static App app;

  @Parameter String mode;

  @AfterParameterizedClassInvocation
  static void close() {
    app.close();
  }

  /** Proves a hit, and that it survives the writes unless the mode watches whole tables. */
  Read survives(Read read, String... unrelated) {
    if (!mode.equals("table")) {
      return read.survives(unrelated);
    }
    for (String sql : unrelated) {
      read.cache();
      app.writeOutside(sql);
      read.assertFresh();
    }
    return read;
  }
}
