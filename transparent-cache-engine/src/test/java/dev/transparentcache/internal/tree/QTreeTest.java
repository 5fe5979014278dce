package dev.transparentcache.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QTreeTest {
  private static final long[] EXTREMES = {
    Long.MIN_VALUE, Long.MIN_VALUE + 1, -1, 0, Long.MAX_VALUE - 1, Long.MAX_VALUE
  };

  @ParameterizedTest
  @CsvSource({"2, 3", "4, 4", "8, 12", "64, 64"})
  void agreesWithAList(int leafCapacity, int branchCapacity) {
    Seeded.run(
        random -> {
          QTree<Item> tree = new QTree<>(leafCapacity, branchCapacity);
          List<Item> list = new ArrayList<>();
          for (int step = 0; step < 16_000; step++) {
            boolean growing = step / 4_000 % 2 == 0;
            Item next = randomItem(random, step);
            if (random.nextInt(10) < (growing ? 8 : 2)) {
              next.insertInto(tree);
              list.add(next);
            } else if (!list.isEmpty()) {
              assertThat(next.removeFrom(tree)).isFalse();
              assertThat(list.remove(random.nextInt(list.size())).removeFrom(tree)).isTrue();
            }
            if (step % 4 == 0) {
              compareSearch(tree, list, randomItem(random, 0), step % 200 == 0);
            }
            if (step % 100 == 0) {
              assertThat(Structure.check(tree).rows).isEqualTo(list.size());
            }
          }
          List<Item> all = new ArrayList<>();
          tree.forEach(all::add);
          assertThat(byId(all)).isEqualTo(list);
          list.forEach(item -> item.removeFrom(tree));
          assertThat(Structure.check(tree).nodes).isOne();
        });
  }

  @Test
  void holdsAnItemOnceUnderEachOfItsIntervals() {
    QTree<Item> tree = new QTree<>(2, 3);
    Item item = new Item(1, 0, 0, 0);
    for (int high : new int[] {5, 6, 7, 5}) {
      tree.insert(0, 1, high, item);
    }
    assertThat(Structure.check(tree).rows).isEqualTo(3);
    assertThat(tree.remove(0, 1, 7, item)).isTrue();
    assertThat(Item.find(tree, 0, 7, 7)).isEmpty();
    assertThat(tree.findAndRemove(0, 2, 2, any -> true)).containsExactly(item, item);
    assertThat(tree.isEmpty()).isTrue();
  }

  @Test
  void removesOneOfManyEqualIntervalsInLogarithmicSteps() {
    AtomicInteger idReads = new AtomicInteger();
    QTree<Identified> tree = new QTree<>();
    List<Identified> items = new ArrayList<>();
    for (int i = 0; i < 50_000; i++) {
      long id = i;
      items.add(
          () -> {
            idReads.incrementAndGet();
            return id;
          });
      tree.insert(1, 2, 3, items.get(i));
    }
    idReads.set(0);
    assertThat(tree.remove(1, 2, 3, items.get(31_000))).isTrue();
    assertThat(idReads.get()).isLessThan(10);
    assertThat(Structure.check(tree).height).isLessThanOrEqualTo(4);
  }

  @Test
  void skipsSubtreesAgainOnceAWideIntervalIsGone() {
    QTree<Item> tree = new QTree<>();
    for (int i = 0; i < 50_000; i++) {
      new Item(i, 0, 10L * i, 10L * i + 5).insertInto(tree);
    }
    int height = Structure.check(tree).height;
    Item wide = new Item(-1, 0, 3, Long.MAX_VALUE);
    wide.insertInto(tree);
    assertThat(Item.find(tree, 0, 400_107, 400_107)).containsExactly(wide);
    assertThat(tree.nodesVisited(0, 400_107, 400_107)).isLessThan(2 * height);
    wide.removeFrom(tree);
    assertThat(tree.nodesVisited(0, 400_107, 400_107)).isEqualTo(height);
  }

  @Test
  void staysCompactUnderAscendingInsertsChurnAndThinning() {
    Seeded.run(
        random -> {
          QTree<Item> tree = new QTree<>();
          Item[] items = new Item[30_000];
          for (int i = 0; i < items.length; i++) {
            items[i] = new Item(i, 0, i, i + 5);
            items[i].insertInto(tree);
          }
          assertCompact(tree);
          for (int id = items.length; id < 5 * items.length; id++) {
            int victim = random.nextInt(items.length);
            items[victim].removeFrom(tree);
            items[victim] = new Item(id, 0, id, id + 5);
            items[victim].insertInto(tree);
          }
          assertCompact(tree);
          for (int i = items.length / 10; i < items.length; i++) {
            items[i].removeFrom(tree);
          }
          assertCompact(tree);
        });
  }

  @Test
  void removesNothingIfThePredicateThrows() {
    QTree<Item> tree = new QTree<>(2, 3);
    for (int i = 0; i < 9; i++) {
      new Item(i, 0, i, 20).insertInto(tree);
    }
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                tree.findAndRemove(
                    0,
                    10,
                    10,
                    item -> {
                      if (item.id() == 4) {
                        throw new IllegalStateException();
                      }
                      return true;
                    }));
    assertThat(Structure.check(tree).rows).isEqualTo(9);
  }

  @Test
  void rejectsInvertedIntervals() {
    QTree<Item> tree = new QTree<>();
    assertThatIllegalArgumentException().isThrownBy(() -> new Item(1, 0, 2, 1).insertInto(tree));
    assertThatIllegalArgumentException().isThrownBy(() -> Item.find(tree, 0, 2, 1));
  }

  /** With compressed references a slot is 28 bytes, and a node with its fence under 170. */
  private static void assertCompact(QTree<Item> tree) {
    Structure structure = Structure.check(tree);
    assertThat((28 * structure.slots + 170 * structure.nodes) / structure.rows).isLessThan(50);
  }

  private static void compareSearch(QTree<Item> tree, List<Item> list, Item range, boolean remove) {
    long group = range.group();
    List<Item> expected =
        list.stream().filter(item -> item.overlaps(group, range.low(), range.high())).toList();
    assertThat(byId(Item.find(tree, group, range.low(), range.high()))).isEqualTo(expected);
    if (remove) {
      List<Item> removed =
          tree.findAndRemove(group, range.low(), range.high(), item -> item.id() % 3 != 0);
      assertThat(byId(removed))
          .isEqualTo(expected.stream().filter(item -> item.id() % 3 != 0).toList());
      list.removeAll(removed);
    }
  }

  private static Item randomItem(SplittableRandom random, long id) {
    long group = EXTREMES[random.nextInt(EXTREMES.length)];
    long one = randomBound(random);
    long other = random.nextInt(8) == 0 ? randomBound(random) : one + random.nextInt(3);
    return new Item(id, group, Math.min(one, other), Math.max(one, other));
  }

  private static long randomBound(SplittableRandom random) {
    return random.nextInt(10) == 0
        ? EXTREMES[random.nextInt(EXTREMES.length)]
        : random.nextInt(-100, 100);
  }

  private static List<Item> byId(List<Item> items) {
    return items.stream().sorted(Comparator.comparingLong(Item::id)).toList();
  }
}
