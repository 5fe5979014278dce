package dev.transparentcache.internal.tree;

import java.util.ArrayList;
import java.util.List;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.Test;

/**
 * Model-checks trees with leaves of two rows, where nearly every write splits, merges or changes a
 * summary. A search is asked about one item at a time, since as a whole it is not atomic.
 */
public class LinearizabilityTest {
  @Test
  void qTree() {
    options().check(Intervals.class);
  }

  @Test
  void bloomTree() {
    options().check(KeySets.class);
  }

  @Test
  void twoRemoversOfOneHandle() {
    Lincheck.runConcurrentTest(
        50,
        () -> {
          BloomTree<String> tree = new BloomTree<>(2, 3);
          BloomTree.Handle<String> handle = tree.insert(new long[] {1}, "item");
          Thread other = new Thread(() -> tree.remove(handle));
          other.start();
          tree.remove(handle);
          try {
            other.join();
          } catch (InterruptedException e) {
            throw new IllegalStateException(e);
          }
          Structure.check(tree);
        });
  }

  private static ModelCheckingOptions options() {
    return new ModelCheckingOptions()
        .threads(2)
        .actorsBefore(2)
        .actorsPerThread(3)
        .actorsAfter(1)
        .iterations(Integer.getInteger("lincheck.scenarios", 5))
        .invocationsPerIteration(Integer.getInteger("lincheck.interleavings", 50))
        // Switching threads within immutable data or a counter only dilutes the search.
        .addGuarantee(
            ManagedStrategyGuaranteeKt.forClasses(
                    Branch.class.getName(),
                    Layout.class.getName(),
                    Filters.class.getName(),
                    Structure.class.getName(),
                    "java.util.concurrent.atomic.LongAdder")
                .allMethods()
                .ignore());
  }

  @Param(name = "item", gen = IntGen.class, conf = "0:5")
  public static class Intervals {
    private final QTree<Item> tree = new QTree<>(2, 3);

    public Intervals() {
      for (int id : new int[] {0, 2, 3, 5}) {
        insert(id);
      }
    }

    /** Every third interval reaches over its neighbours. */
    private static Item item(int id) {
      return new Item(id, 0, id, id % 3 == 1 ? id + 4 : id);
    }

    @Operation
    public void insert(@Param(name = "item") int id) {
      item(id).insertInto(tree);
    }

    @Operation
    public boolean remove(@Param(name = "item") int id) {
      return item(id).removeFrom(tree);
    }

    @Operation
    public boolean find(@Param(name = "item") int id) {
      long point = item(id).high();
      for (Item found : Item.find(tree, 0, point, point)) {
        if (found.id() == id) {
          return true;
        }
      }
      return false;
    }

    @Operation
    public int findAndRemove(@Param(name = "item") int id) {
      long point = item(id).high();
      return tree.findAndRemove(0, point, point, found -> found.id() == id).size();
    }

    @Validate
    public void checkStructure() {
      Structure.check(tree);
    }
  }

  /** Each thread inserts an item of its own at most once; item 0 is there from the start. */
  @Param(name = "item", gen = IntGen.class, conf = "0:2")
  @Param(name = "key", gen = IntGen.class, conf = "0:1")
  public static class KeySets {
    private final BloomTree<Integer> tree = new BloomTree<>(2, 3);
    private final boolean[] inserted = new boolean[3];
    private final BloomTree.Handle<Integer> first = tree.insert(keys(0), 0);

    /** Two keys in different partitions, one of them shared with the next item. */
    private static long[] keys(int item) {
      return new long[] {0x9E37_79B9_7F4A_7C15L * (item + 1), 0x9E37_79B9_7F4A_7C15L * (item + 2)};
    }

    @Operation(nonParallelGroup = "one")
    public void insertOne() {
      insertOnce(1);
    }

    @Operation(nonParallelGroup = "two")
    public void insertTwo() {
      insertOnce(2);
    }

    @Operation
    public boolean removeFirst() {
      return tree.remove(first);
    }

    @Operation
    public boolean find(@Param(name = "item") int item, @Param(name = "key") int key) {
      List<Integer> found = new ArrayList<>();
      tree.find(keys(item)[key], found::add);
      return found.contains(item);
    }

    @Operation
    public int findAndRemove(@Param(name = "item") int item, @Param(name = "key") int key) {
      return tree.findAndRemove(keys(item)[key], found -> found == item).size();
    }

    @Validate
    public void checkStructure() {
      Structure.check(tree);
    }

    private void insertOnce(int item) {
      if (!inserted[item]) {
        inserted[item] = true;
        tree.insert(keys(item), item);
      }
    }
  }
}
