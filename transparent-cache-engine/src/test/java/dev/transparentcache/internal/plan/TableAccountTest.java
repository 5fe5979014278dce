package dev.transparentcache.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TableAccountTest {
  private static final long SECOND = 1_000_000_000;
  private static final long UNIT = 100_000;

  private long now = 1;
  private final TableAccount account = new TableAccount(() -> now);

  @Test
  void aLossMustLastBeforeItPauses() {
    assertThat(secondsOfLossUntilPaused(SECOND)).isEqualTo(6);
  }

  @Test
  void pausesForLongerEachTimeThatARetryLoses() {
    List<Long> minutes = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      secondsOfLossUntilPaused(SECOND);
      Duration length = account.pause().length();
      minutes.add(length.toMinutes());
      now += length.toNanos() - 1;
      assertThat(account.pause()).isNotNull();
      now++;
      assertThat(account.pause()).isNull();
    }
    assertThat(minutes).containsExactly(2L, 4L, 8L, 16L, 32L, 32L);
  }

  @Test
  void aGoodSpellResetsThePause() {
    secondsOfLossUntilPaused(SECOND);
    now += account.pause().length().toNanos();
    earn(10 * SECOND);
    secondsOfLossUntilPaused(SECOND);
    assertThat(account.pause().length()).hasMinutes(2);
  }

  @Test
  void aStallIsNoLoss() {
    account.debit(30 * SECOND);
    assertThat(secondsOfLossUntilPaused(0)).isNegative();
  }

  @Test
  void aSlightLossIsForgiven() {
    assertThat(secondsOfLossUntilPaused(SECOND / 101)).isNegative();
    assertThat(secondsOfLossUntilPaused(SECOND / 50)).isPositive();
  }

  @Test
  void oldGainsCoverAMinuteOfLossAtMost() {
    earn(1000 * SECOND);
    assertThat(secondsOfLossUntilPaused(SECOND)).isBetween(61, 66);
  }

  @Test
  void aDearSelectGetsTimeUntilItsNextHit() {
    account.credit(2 * SECOND);
    assertThat(secondsOfLossUntilPaused(SECOND)).isGreaterThan(40);
  }

  @Test
  void aComputedValueEndsAPauseAndPreventsTheNext() {
    secondsOfLossUntilPaused(SECOND);
    assertThat(account.insist()).isTrue();
    assertThat(secondsOfLossUntilPaused(SECOND)).isGreaterThan(900);
  }

  @Test
  void triggersThatStayAreNoReasonToPause() {
    secondsOfLossUntilPaused(SECOND);
    account.pause().refused();
    assertThat(secondsOfLossUntilPaused(SECOND)).isGreaterThan(32 * 60);
  }

  private void earn(long nanos) {
    for (long earned = 0; earned < nanos; earned += SECOND / 100) {
      account.credit(SECOND / 100);
    }
    account.book(0, 0, UNIT, "t");
  }

  /** Negative if it never is. */
  private int secondsOfLossUntilPaused(long triggersEachSecond) {
    for (int seconds = 1; seconds < 10_000; seconds++) {
      now += SECOND;
      if (account.book(triggersEachSecond, 0, UNIT, "t") != null) {
        return seconds;
      }
    }
    return -1;
  }
}
