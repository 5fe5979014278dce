package dev.transparentcache.tests.cases;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;

/** Tests that each start with the shop's rows. */
abstract class OnTheShop extends InEachMode {
  @BeforeParameterizedClassInvocation
  static void start(String mode) {
    app = Shop.builder().signatures(mode).start();
  }

  @BeforeEach
  void restoreRows() {
    app.writeOutside(Shop.ROWS);
    app.factory().getCache().evictAllRegions();
  }
}
