package dev.transparentcache.internal.maintenance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LedgerTest {
  private static final long MILLI = 1_000_000;

  private long selectCost = MILLI;
  private long now = 1;
  private int key = 1;
  private final Ledger ledger = new Ledger(() -> selectCost, () -> now);

  @Test
  void isEarnedByRereadsThatAreNotRare() {
    for (int i = 0; i < 40; i++) {
      ledger.noteLoss(1000 + i);
    }
    assertThat(IntStream.range(0, 6).mapToObj(i -> reread()))
        .containsExactly(false, false, false, false, false, true);
  }

  @Test
  void aDearerBasisThatNoPatchPaysForIsPausedForLongerEachTime() {
    List<Long> pauses = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      earn();
      for (int fills = 0; fills < 1000 && ledger.isEarned(); fills++) {
        ledger.noteBasis(2 * MILLI);
      }
      long from = now;
      while (!reread()) {
        now += 1000 * MILLI;
      }
      pauses.add((now - from) / MILLI);
    }
    assertThat(pauses).containsExactly(2000L, 4000L, 8000L);
  }

  @Test
  void patchesPayForADearerBasis() {
    earn();
    for (int i = 0; i < 1000; i++) {
      ledger.noteBasis(2 * MILLI);
      ledger.notePatch(2 * MILLI, 1000);
      ledger.notePatch(2 * MILLI, 1000);
    }
    assertThat(ledger.isEarned()).isTrue();
  }

  @Test
  void changesThatNobodyReadsAreALoss() {
    earn();
    ledger.noteChanges(9000);
    assertThat(ledger.isEarned()).isTrue();
    ledger.noteChanges(2000);
    assertThat(ledger.isEarned()).isFalse();
  }

  @Test
  void aRepairIsChosenWhereItBeatsTheEntrysOwnBasis() {
    assertThat(ledger.prefersRepair(MILLI / 10)).as("before any is measured").isFalse();
    for (int i = 0; i < 32; i++) {
      assertThat(ledger.prefersRepair(MILLI)).as("on trial").isTrue();
      ledger.noteRepair(MILLI, 2 * MILLI);
    }
    assertThat(ledger.prefersRepair(3 * MILLI)).isTrue();
    assertThat(IntStream.range(0, 64).filter(i -> ledger.prefersRepair(MILLI)))
        .as("only to measure again")
        .hasSize(2);
  }

  @Test
  void firstMissesGetABasisOnlyWhileRereadsAreCommon() {
    earn();
    assertThat(IntStream.range(5000, 5100).filter(ledger::admits)).hasSize(4);
    assertThat(reread()).isTrue();
  }

  @Test
  void anUnknownSelectCostsAsMuchAsItsBasis() {
    selectCost = 0;
    earn();
    for (int i = 0; i < 100; i++) {
      ledger.noteBasis(2 * MILLI);
    }
    assertThat(ledger.isEarned()).isTrue();
  }

  private void earn() {
    reread();
    assertThat(reread()).isTrue();
  }

  private boolean reread() {
    ledger.noteLoss(++key);
    return ledger.admits(key);
  }
}
