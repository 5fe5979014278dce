package dev.transparentcache.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BloomTreeTest {
  private record Entry(int id, List<Long> keys, BloomTree.Handle<Integer> handle) {
    boolean filtersContain(long key) {
      long wanted = Filters.of(key);
      for (long filter : handle.filters) {
        if ((filter & ~Filters.BITS) == (key & ~Filters.BITS) && (filter & wanted) == wanted) {
          return true;
        }
      }
      return false;
    }
  }

  @ParameterizedTest
  @CsvSource({"2, 3", "8, 12", "128, 64"})
  void agreesWithAList(int leafCapacity, int branchCapacity) {
    Seeded.run(
        random -> {
          // Few partitions, so that filters hold several keys and masks do the pruning.
          long[] universe = random.longs(400).map(key -> key & 0xC001_FFFF_FFFF_FFFFL).toArray();
          BloomTree<Integer> tree = new BloomTree<>(leafCapacity, branchCapacity);
          List<Entry> list = new ArrayList<>();
          for (int step = 0; step < 4_000; step++) {
            boolean growing = step / 1_000 % 2 == 0;
            if (random.nextInt(10) < (growing ? 8 : 2)) {
              long[] keys = new long[random.nextInt(1, 16)];
              Arrays.setAll(keys, i -> universe[random.nextInt(universe.length)]);
              list.add(
                  new Entry(step, Arrays.stream(keys).boxed().toList(), tree.insert(keys, step)));
            } else if (!list.isEmpty()) {
              Entry entry = list.remove(random.nextInt(list.size()));
              assertThat(tree.remove(entry.handle())).isTrue();
              assertThat(tree.remove(entry.handle())).isFalse();
            }
            compareSearch(tree, list, universe[random.nextInt(universe.length)], step % 50 == 0);
            if (step % 100 == 0) {
              Structure.check(tree);
              List<Integer> all = new ArrayList<>();
              tree.forEach(all::add);
              assertThat(sorted(all)).isEqualTo(list.stream().map(Entry::id).toList());
            }
          }
          list.forEach(entry -> tree.remove(entry.handle()));
          assertThat(tree.isEmpty()).isTrue();
          assertThat(Structure.check(tree).nodes).isOne();
          assertThat(tree.tree.root().summary).isZero();
        });
  }

  @Test
  void findsALargeSetByEachKey() {
    Seeded.run(
        random -> {
          BloomTree<Integer> tree = new BloomTree<>();
          long[] keys = random.longs(2_000).toArray();
          long[] before = keys.clone();
          tree.insert(keys, 7);
          assertThat(keys).isEqualTo(before);
          for (long key : keys) {
            assertThat(find(tree, key)).containsExactly(7);
          }
        });
  }

  @Test
  void masksKeepProbesAwayFromAPopularKey() {
    Seeded.run(
        random -> {
          BloomTree<Integer> tree = new BloomTree<>();
          long popular = random.nextLong();
          for (int i = 0; i < 50_000; i++) {
            tree.insert(new long[] {popular}, i);
          }
          double visited =
              random
                  .longs(1_000)
                  .map(key -> (popular & ~Filters.BITS) | (key & Filters.BITS))
                  .mapToInt(tree::nodesVisited)
                  .average()
                  .orElseThrow();
          assertThat(tree.nodesVisited(popular)).isGreaterThan(400);
          assertThat(visited).isLessThan(3);
        });
  }

  @Test
  void ignoresAnotherTreesHandle() {
    BloomTree<Integer> tree = new BloomTree<>();
    BloomTree.Handle<Integer> handle = tree.insert(new long[] {1}, 7);
    assertThat(new BloomTree<Integer>().remove(handle)).isFalse();
    assertThat(find(tree, 1)).containsExactly(7);
  }

  @Test
  void rejectsAnItemWithoutKeys() {
    assertThatIllegalArgumentException().isThrownBy(() -> new BloomTree<>().insert(new long[0], 7));
  }

  private static void compareSearch(
      BloomTree<Integer> tree, List<Entry> list, long key, boolean remove) {
    List<Integer> expected =
        list.stream().filter(entry -> entry.filtersContain(key)).map(Entry::id).toList();
    assertThat(sorted(find(tree, key))).isEqualTo(expected);
    assertThat(list).noneMatch(entry -> entry.keys().contains(key) && !entry.filtersContain(key));
    if (remove) {
      List<Integer> removed = tree.findAndRemove(key, id -> id % 3 != 0);
      assertThat(sorted(removed)).isEqualTo(expected.stream().filter(id -> id % 3 != 0).toList());
      list.removeIf(entry -> removed.contains(entry.id()));
    }
  }

  private static List<Integer> find(BloomTree<Integer> tree, long key) {
    List<Integer> found = new ArrayList<>();
    tree.find(key, found::add);
    return found;
  }

  private static List<Integer> sorted(List<Integer> ids) {
    return ids.stream().sorted().toList();
  }
}
