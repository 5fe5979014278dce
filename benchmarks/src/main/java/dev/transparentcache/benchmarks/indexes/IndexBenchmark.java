package dev.transparentcache.benchmarks.indexes;

import dev.transparentcache.internal.tree.BloomTree;
import dev.transparentcache.internal.tree.QTree;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A full index under inserts and invalidations. Each insert evicts another entry, and an entry
 * spans one to ten keys.
 */
@State(Scope.Benchmark)
@Threads(2)
@Fork(
    value = 1,
    jvmArgs = {"-Xms3g", "-Xmx3g", "-XX:+UseParallelGC"})
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 5, time = 1)
public class IndexBenchmark {
  /** Sparse enough that invalidations leave the index nearly full. */
  private static final int KEYS_EACH_ENTRY = 100;

  public enum Structure {
    Q_TREE,
    INTERVAL_TREE,
    BF_TREE,
    TRIE
  }

  /** Inserting returns how to evict again. */
  record Index(Function<Span, Runnable> insert, LongFunction<List<Span>> invalidate) {}

  @Param public Structure structure = Structure.Q_TREE;

  @Param({"100000", "1000000"})
  public int entries;

  @Param({"25", "50", "75"})
  public int insertPercent;

  private Index index = create(structure);
  private AtomicReferenceArray<Runnable> evictions = new AtomicReferenceArray<>(0);

  @Setup
  public void fill() {
    index = create(structure);
    evictions = new AtomicReferenceArray<>(entries);
    for (int i = 0; i < entries; i++) {
      evictions.set(i, insert(ThreadLocalRandom.current()));
    }
  }

  @Benchmark
  public int operate() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    if (random.nextInt(100) >= insertPercent) {
      return index.invalidate().apply(key(random)).size();
    }
    evictions.getAndSet(random.nextInt(entries), insert(random)).run();
    return -1;
  }

  private Runnable insert(RandomGenerator random) {
    long low = key(random);
    return index.insert().apply(new Span(random.nextLong(), low, low + random.nextInt(10)));
  }

  private long key(RandomGenerator random) {
    return random.nextLong((long) entries * KEYS_EACH_ENTRY);
  }

  static Index create(Structure structure) {
    return switch (structure) {
      case Q_TREE -> {
        QTree<Span> tree = new QTree<>();
        yield new Index(
            span -> {
              tree.insert(0, span.low(), span.high(), span);
              return () -> tree.remove(0, span.low(), span.high(), span);
            },
            key -> tree.findAndRemove(0, key, key, span -> true));
      }
      case INTERVAL_TREE -> {
        IntervalTree tree = new IntervalTree();
        yield baseline(tree::insert, tree::remove, tree::findAndRemove);
      }
      case BF_TREE -> {
        BloomTree<Span> tree = new BloomTree<>();
        yield new Index(
            span -> {
              BloomTree.Handle<Span> handle = tree.insert(span.hashes(), span);
              return () -> tree.remove(handle);
            },
            key -> tree.findAndRemove(Span.hash(key), span -> span.covers(key)));
      }
      case TRIE -> {
        FilterTrie trie = new FilterTrie();
        yield baseline(trie::insert, trie::remove, trie::findAndRemove);
      }
    };
  }

  private static Index baseline(
      Consumer<Span> insert, Consumer<Span> remove, LongFunction<List<Span>> invalidate) {
    return new Index(
        span -> {
          insert.accept(span);
          return () -> remove.accept(span);
        },
        invalidate);
  }
}
