package dev.transparentcache.internal.coverage;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RemainderChoiceTest {
  private static final long WHOLE = 1000;

  private final RemainderChoice choice = new RemainderChoice();

  @Test
  void aQuickRemainderIsNearlyAlwaysTaken() {
    assertThat(takenOf(1000, WHOLE / 2)).isBetween(950, 990);
  }

  @Test
  void aSlowOneIsTriedAndThenOnlyNowAndThen() {
    assertThat(takenOf(16, 2 * WHOLE)).isEqualTo(16);
    assertThat(takenOf(1000, 2 * WHOLE)).isBetween(10, 50);
  }

  @Test
  void oneThatHasBecomeQuickIsTakenAgain() {
    takenOf(100, 2 * WHOLE);
    takenOf(1000, WHOLE / 2);
    assertThat(takenOf(100, WHOLE / 2)).isGreaterThan(90);
  }

  @Test
  void aFailureEndsTheTrial() {
    choice.noteWaste(10, WHOLE);
    assertThat(choice.prefersRemainder(WHOLE)).isFalse();
  }

  private int takenOf(int choices, long cost) {
    int taken = 0;
    for (int i = 0; i < choices; i++) {
      if (choice.prefersRemainder(WHOLE)) {
        choice.noteRun(cost);
        taken++;
      }
    }
    return taken;
  }
}
