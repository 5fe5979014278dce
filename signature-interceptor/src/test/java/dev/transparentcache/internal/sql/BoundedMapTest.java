package dev.transparentcache.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BoundedMapTest {
  @Test
  void keepsWhatIsReadAndStaysWithinItsBound() {
    BoundedMap<Integer, Integer> map = new BoundedMap<>(10);
    map.get(0, key -> key);
    for (int key = 1; key < 1000; key++) {
      assertThat(map.get(0)).isZero();
      map.get(key, same -> same);
    }
    assertThat(map.values()).hasSize(10);
  }
}
