package dev.transparentcache.benchmarks.indexes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The paper's baseline for bloom filters: a trie over 16-byte filters, four bits a level, under one
 * lock. A search enters every child whose bits include the key's. Paths end where they are unique.
 */
final class FilterTrie {
  private static final int HASHES = 9;
  private static final int LEVELS = 32;

  private final Object[] root = new Object[16];

  /** Equal filters are chained. */
  private record Leaf(long high, long low, Span span, @Nullable Leaf next) {
    int nibble(int level) {
      return (int) ((level < 16 ? high : low) >>> (level % 16 * 4)) & 15;
    }

    boolean includes(Leaf key) {
      return (high & key.high) == key.high && (low & key.low) == key.low;
    }
  }

  synchronized void insert(Span span) {
    Leaf leaf = filter(span, span.hashes());
    Object[] node = root;
    for (int level = 0; ; level++) {
      int slot = leaf.nibble(level);
      if (node[slot] instanceof Leaf other && level < LEVELS - 1) {
        Object[] below = new Object[16];
        below[other.nibble(level + 1)] = other;
        node[slot] = below;
      }
      if (!(node[slot] instanceof Object[] below)) {
        node[slot] = new Leaf(leaf.high, leaf.low, span, (Leaf) node[slot]);
        return;
      }
      node = below;
    }
  }

  synchronized void remove(Span span) {
    remove(root, filter(span, span.hashes()), 0);
  }

  /** False positives are found but kept, as in the BF-Tree's run, so that both stay full. */
  synchronized List<Span> findAndRemove(long key) {
    List<Span> found = new ArrayList<>();
    collect(root, filter(new Span(0, key, key), new long[] {Span.hash(key)}), 0, found);
    found.removeIf(span -> !span.covers(key));
    found.forEach(this::remove);
    return found;
  }

  private static void collect(Object[] node, Leaf key, int level, List<Span> found) {
    int needed = key.nibble(level);
    for (int slot = needed; slot < 16; slot = (slot + 1) | needed) {
      if (node[slot] instanceof Object[] below) {
        collect(below, key, level + 1, found);
      } else {
        for (Leaf leaf = (Leaf) node[slot]; leaf != null && leaf.includes(key); leaf = leaf.next) {
          found.add(leaf.span);
        }
      }
    }
  }

  /** Returns whether the node is left empty. */
  private static boolean remove(@Nullable Object[] node, Leaf gone, int level) {
    int slot = gone.nibble(level);
    if (node[slot] instanceof Object[] below) {
      node[slot] = remove(below, gone, level + 1) ? null : below;
    } else {
      node[slot] = without((Leaf) node[slot], gone.span);
    }
    return node[slot] == null && Arrays.stream(node).allMatch(Objects::isNull);
  }

  private static @Nullable Leaf without(@Nullable Leaf chain, Span span) {
    return chain == null
        ? null
        : chain.span.equals(span)
            ? chain.next
            : new Leaf(chain.high, chain.low, chain.span, without(chain.next, span));
  }

  private static Leaf filter(Span span, long[] hashes) {
    long[] bits = new long[2];
    for (long hash : hashes) {
      for (int i = 0; i < HASHES; i++) {
        int bit = (int) (hash >>> (7 * i)) & 127;
        bits[bit >> 6] |= 1L << (bit & 63);
      }
    }
    return new Leaf(bits[0], bits[1], span, null);
  }
}
