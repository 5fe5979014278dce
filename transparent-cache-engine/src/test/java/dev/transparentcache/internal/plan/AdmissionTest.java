package dev.transparentcache.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class AdmissionTest {
  private long hits;
  private long now = 1;
  private final Admission admission = new Admission(() -> hits, () -> now);

  @Test
  void pausesForLongerEachTimeThatARetryIsWasted() {
    List<Integer> pauses = new ArrayList<>();
    for (int i = 0; i < 7; i++) {
      waste(100);
      pauses.add(secondsUntilAdmitted());
    }
    assertThat(pauses).containsExactly(2, 4, 8, 16, 32, 64, 64);
  }

  @Test
  void keepsAdmittingWhileHitsPayForTheWaste() {
    for (int i = 0; i < 10; i++) {
      hits += 25;
      waste(100);
      assertThat(admission.admits(false)).isTrue();
    }
    hits += 24;
    waste(100);
    assertThat(admission.admits(false)).isFalse();
  }

  @Test
  void aGoodSpellResetsThePause() {
    waste(100);
    secondsUntilAdmitted();
    hits += 100;
    waste(200);
    assertThat(secondsUntilAdmitted()).isEqualTo(2);
  }

  @Test
  void entriesThatDieDuringAPauseDoNotCountAgainstTheRetry() {
    waste(1000);
    assertThat(secondsUntilAdmitted()).isEqualTo(2);
    waste(99);
    assertThat(admission.admits(false)).isTrue();
  }

  @Test
  void aHintedQueryGetsLongerToProveItself() {
    assertThat(admission.admits(true)).isTrue();
    waste(1999);
    assertThat(admission.admits(true)).isTrue();
    waste(1);
    assertThat(admission.admits(true)).isFalse();
  }

  @Test
  void hitsDuringAPauseDoNotCountForTheRetry() {
    waste(100);
    hits += 1000;
    secondsUntilAdmitted();
    waste(100);
    assertThat(secondsUntilAdmitted()).isEqualTo(4);
  }

  @Test
  void aHintedQuerysRetryEndsEarlyOnlyIfItIsHopeless() {
    assertThat(admission.admits(true)).isTrue();
    waste(2000);
    secondsUntilAdmitted();
    hits += 10;
    waste(399);
    assertThat(admission.admits(true)).isTrue();
    waste(1);
    assertThat(secondsUntilAdmitted()).isEqualTo(4);
  }

  private void waste(int entries) {
    for (int i = 0; i < entries; i++) {
      admission.noteWasted();
    }
  }

  private int secondsUntilAdmitted() {
    int seconds = 0;
    for (; seconds < 1000 && !admission.admits(false); seconds++) {
      now += TimeUnit.SECONDS.toNanos(1);
    }
    return seconds;
  }
}
