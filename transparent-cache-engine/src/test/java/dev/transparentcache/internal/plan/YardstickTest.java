package dev.transparentcache.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class YardstickTest {
  private static final long DRAIN = 400_000;
  private static final long QUEUE = 3_000_000;
  private static final long DEAR_SELECT = 100_000_000;

  private final Yardstick yardstick = new Yardstick();

  @Test
  void onAnIdleMachineTimesCountAsMeasured() {
    for (int i = 0; i < 100; i++) {
      yardstick.noteSmallDrain(DRAIN);
    }

    assertThat(yardstick.unit()).isEqualTo(DRAIN / 2);
    assertThat(yardstick.savedBy(1_000_000)).isEqualTo(1_000_000 - DRAIN / 8);
    assertThat(yardstick.withoutQueueing(1_000_000)).isEqualTo(1_000_000);
  }

  @Test
  void aQueueMakesNoSelectDear() {
    for (int i = 1; i <= 1000; i++) {
      yardstick.noteSmallDrain(i % 10 == 0 ? DRAIN : DRAIN + QUEUE);
    }

    assertThat(yardstick.savedBy(DRAIN / 2 + QUEUE * 9 / 10)).isBetween(DRAIN / 4, DRAIN);
    assertThat(yardstick.savedBy(DEAR_SELECT + QUEUE))
        .isBetween(DEAR_SELECT, DEAR_SELECT + QUEUE / 2);
    assertThat(yardstick.withoutQueueing(DRAIN + QUEUE)).isBetween(DRAIN, 2 * DRAIN);
  }

  @Test
  void theWayToADistantDatabaseIsSavedAndMakesNoTriggerDear() {
    yardstick.noteSmallDrain(DRAIN);
    for (int i = 0; i < 1000; i++) {
      yardstick.noteSmallDrain(10_000_000);
    }

    assertThat(yardstick.savedBy(10_000_000)).isGreaterThan(9_000_000);
    assertThat(yardstick.unit()).isLessThan(1_000_000);
  }
}
