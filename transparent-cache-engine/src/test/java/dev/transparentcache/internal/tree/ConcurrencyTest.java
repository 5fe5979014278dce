package dev.transparentcache.internal.tree;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Scripted races, and threads running freely on trees with tiny nodes. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ConcurrencyTest {
  private static final int THREADS = 4;

  @Test
  void aWriterHoldingOneLeafBlocksNobodyElsewhere() throws Exception {
    QTree<Identified> tree = new QTree<>(4, 4);
    Gate gate = new Gate();
    tree.insert(0, 0, 0, gate.item(0));
    points(1, 200).forEach(point -> tree.insert(0, point.low(), point.high(), point));

    // Breaking the tie reads the gate's id under the leaf's lock.
    gate.arm();
    Future<?> writer = start(() -> tree.insert(0, 0, 0, () -> -1));
    gate.awaitArrival();

    // Enough to split and merge on every level, the root included.
    List<Item> others = points(100, 2_000);
    others.forEach(point -> tree.insert(0, point.low(), point.high(), point));
    assertThat(tree.findAndRemove(0, 100, 2_000, any -> true)).hasSameSizeAs(others);
    assertThat(writer).isNotDone();

    gate.open();
    writer.get();
    assertThat(Structure.check(tree).rows).isEqualTo(101);
  }

  @Test
  void aSlowVisitorBlocksNobody() throws Exception {
    QTree<Item> intervals = new QTree<>();
    Item item = new Item(1, 0, 5, 5);
    item.insertInto(intervals);
    whileStalled(
        gate -> intervals.find(0, 5, 5, any -> gate.pass()),
        () -> assertThat(item.removeFrom(intervals)).isTrue());

    BloomTree<String> filters = new BloomTree<>();
    BloomTree.Handle<String> handle = filters.insert(new long[] {5}, "item");
    whileStalled(
        gate -> filters.find(5, any -> gate.pass()),
        () -> assertThat(filters.remove(handle)).isTrue());
  }

  @Test
  void findAndRemoveLeavesOutWhatAnotherThreadRemovedFirst() throws Exception {
    QTree<Item> intervals = new QTree<>();
    Item item = new Item(1, 0, 5, 5);
    item.insertInto(intervals);
    whileStalled(
        gate -> assertThat(intervals.findAndRemove(0, 5, 5, any -> gate.pass())).isEmpty(),
        () -> assertThat(item.removeFrom(intervals)).isTrue());

    BloomTree<String> filters = new BloomTree<>();
    BloomTree.Handle<String> handle = filters.insert(new long[] {5}, "item");
    whileStalled(
        gate -> assertThat(filters.findAndRemove(5, any -> gate.pass())).isEmpty(),
        () -> assertThat(filters.remove(handle)).isTrue());
  }

  @Test
  void aHalfInsertedItemCannotBeRemoved() throws Exception {
    BloomTree<String> tree = new BloomTree<>(2, 3);
    long[] keys = LongStream.range(0, 9).map(i -> i << 56).toArray();
    tree.insert(keys, "first");
    Node<?> lastLeaf = tree.tree.root();
    while (lastLeaf instanceof Branch<?> branch) {
      lastLeaf = branch.children[branch.children.length - 1];
    }

    Future<?> writer;
    synchronized (lastLeaf) {
      writer = start(() -> tree.insert(keys, "second"));
      AtomicInteger rows = new AtomicInteger();
      while (rows.get() < keys.length + 2) {
        rows.set(0);
        tree.tree.scan((all, offset, handle) -> rows.incrementAndGet());
      }
      assertThat(tree.findAndRemove(keys[0], "second"::equals)).isEmpty();
      List<String> seen = new ArrayList<>();
      tree.find(keys[0], seen::add);
      tree.forEach(seen::add);
      assertThat(seen).containsExactly("first", "first");
    }
    writer.get();
    assertThat(Structure.check(tree).rows).isEqualTo(2L * keys.length);
  }

  @Test
  void theQTreeLosesNothingUnderChurn() {
    QTree<Item> tree = new QTree<>(4, 4);
    inParallel(
        (thread, random) -> {
          List<Item> mine = new ArrayList<>();
          for (int step = 0; step < 60_000; step++) {
            if (mine.isEmpty() || random.nextInt(10) < (step / 60 % 2 == 0 ? 7 : 2)) {
              long low = random.nextInt(50);
              long high = low + random.nextLong(9);
              Item item = new Item((long) step * THREADS + thread, random.nextInt(2), low, high);
              item.insertInto(tree);
              mine.add(item);
              continue;
            }
            Item item = mine.remove(random.nextInt(mine.size()));
            assertThat(tree.isEmpty()).isFalse();
            assertThat(tree.findAndRemove(item.group(), item.high(), item.high(), item::equals))
                .isEqualTo(List.of(item));
          }
          mine.forEach(item -> assertThat(item.removeFrom(tree)).isTrue());
          new Item(-1L - thread, 0, 0, 0).insertInto(tree);
        });
    assertThat(Structure.check(tree).rows).isEqualTo(THREADS);
  }

  @Test
  void theBloomTreeGivesEachItemToOneRemover() {
    BloomTree<Integer> tree = new BloomTree<>(4, 4);
    int inserts = 15_000;
    AtomicInteger removed = new AtomicInteger();
    inParallel(
        (thread, random) -> {
          for (int step = 0; step < inserts; step++) {
            long[] keys = random.longs(3, 0, 40).map(i -> i * 0x9E37_79B9_7F4A_7C15L).toArray();
            BloomTree.Handle<Integer> handle = tree.insert(keys, step);
            if (random.nextInt(3) == 0) {
              removed.addAndGet(tree.findAndRemove(keys[1], any -> true).size());
              assertThat(handle.isLive()).isFalse();
            }
          }
        });
    Structure.check(tree);
    assertThat(tree.size() + removed.get()).isEqualTo((long) THREADS * inserts);
  }

  private interface Worker {
    void run(int thread, SplittableRandom random);
  }

  private static void inParallel(Worker worker) {
    Seeded.run(
        random -> {
          List<Future<?>> running = new ArrayList<>();
          for (int i = 0; i < THREADS; i++) {
            int thread = i;
            SplittableRandom own = random.split();
            running.add(start(() -> worker.run(thread, own)));
          }
          for (Future<?> future : running) {
            future.get(20, SECONDS);
          }
        });
  }

  /** Runs {@code meanwhile} while another thread waits at the gate within {@code stalled}. */
  private static void whileStalled(Consumer<Gate> stalled, Runnable meanwhile) throws Exception {
    Gate gate = new Gate();
    gate.arm();
    Future<?> other = start(() -> stalled.accept(gate));
    gate.awaitArrival();
    meanwhile.run();
    gate.open();
    other.get();
  }

  private static List<Item> points(long from, long to) {
    return LongStream.range(from, to).mapToObj(i -> new Item(i, 0, i, i)).toList();
  }

  private static Future<?> start(Runnable body) {
    FutureTask<?> task = new FutureTask<>(body, null);
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  /** Once armed, holds the first thread that passes until it is opened. */
  private static final class Gate {
    private final AtomicBoolean armed = new AtomicBoolean();
    private final CountDownLatch arrived = new CountDownLatch(1);
    private final CompletableFuture<Boolean> opened = new CompletableFuture<>();

    void arm() {
      armed.set(true);
    }

    boolean pass() {
      if (armed.getAndSet(false)) {
        arrived.countDown();
        opened.join();
      }
      return true;
    }

    Identified item(long id) {
      return () -> {
        pass();
        return id;
      };
    }

    void awaitArrival() throws InterruptedException {
      arrived.await();
    }

    void open() {
      opened.complete(true);
    }
  }
}
