package dev.transparentcache.internal.tree;

import java.util.Arrays;

/** Checks every invariant of a tree that no thread is changing, and counts what it holds. */
final class Structure {
  long rows;
  long slots;
  long nodes;
  int height;

  private final Layout layout;

  private Structure(Layout layout) {
    this.layout = layout;
  }

  static Structure check(QTree<?> index) {
    Structure structure = check(index.tree);
    require(index.isEmpty() == (structure.rows == 0), "empty means no rows");
    return structure;
  }

  static <T> Structure check(BloomTree<T> index) {
    Structure structure = check(index.tree);
    long[] items = {0};
    long[] filters = {0};
    index.tree.scan(
        (rows, offset, handle) -> {
          require(handle.isLive(), "no filter outlives its item");
          if (rows[offset] == handle.filters[0]) {
            items[0]++;
            filters[0] += handle.filters.length;
          }
        });
    require(filters[0] == structure.rows, "every item has all its filters");
    require(index.size() == items[0], "the size is the number of items");
    return structure;
  }

  private static Structure check(SummaryTree<?> tree) {
    Structure structure = new Structure(tree.layout);
    structure.checkNode(tree.root(), tree.layout.firstKey, tree.layout.lastKey, 1);
    return structure;
  }

  @SuppressWarnings("ReferenceEquality") // The tree knows its last leaf by the fence's identity.
  private void checkNode(Node<?> node, long[] lower, long[] upper, int depth) {
    nodes++;
    require(node.lower == lower && node.upper == upper, "fences tile the key space");
    require(Arrays.compare(lower, upper) <= 0, "fences ascend");
    if (node instanceof Branch<?> branch) {
      checkBranch(branch, depth);
    } else {
      checkLeaf((Leaf<?>) node, depth);
    }
  }

  private void checkBranch(Branch<?> branch, int depth) {
    int count = branch.children.length;
    require(count >= (depth == 1 ? 2 : layout.branchMinimum()), "no branch is underfull");
    require(count <= layout.branchCapacity, "no branch is overfull");
    long summary = layout.emptySummary(branch.upper);
    long[] lower = branch.lower;
    for (int i = 0; i < count; i++) {
      Node<?> child = branch.children[i];
      checkNode(child, lower, i + 1 < count ? child.upper : branch.upper, depth + 1);
      require(branch.childFor(lower, false) == i, "a fence leads to its child");
      require(branch.summary(i) == child.summary, "a branch has its children's summaries");
      summary = layout.extend(summary, child.upper[0], child.summary, branch.upper);
      lower = child.upper;
    }
    require(branch.summary == summary, "a branch's summary is exact");
  }

  private void checkLeaf(Leaf<?> leaf, int depth) {
    require(height == 0 || height == depth, "all leaves are equally deep");
    height = depth;
    require(!leaf.retired, "no retired leaf is reachable");
    require(depth == 1 || leaf.size() >= layout.leafMinimum(), "no leaf is underfull");
    require(leaf.size() <= layout.leafCapacity, "no leaf is overfull");
    require(leaf.slots() <= leaf.size() * 3 / 2 + 1, "a leaf's arrays follow its size");
    long summary = layout.emptySummary(leaf.upper);
    long[] previous = leaf.lower;
    for (int i = 0; i < leaf.size(); i++) {
      long[] key = leaf.key(layout, i);
      require(Arrays.compare(previous, key) < (i == 0 ? 1 : 0), "keys ascend from the fence");
      require(
          Arrays.equals(leaf.upper, layout.lastKey) || Arrays.compare(key, leaf.upper) < 0,
          "keys lie below the upper fence");
      summary = layout.extend(summary, key[0], key[layout.width - 1], leaf.upper);
      previous = key;
    }
    require(leaf.summary == summary, "a leaf's summary is exact");
    rows += leaf.size();
    slots += leaf.slots();
  }

  // Not AssertJ: this runs for every row of large trees, and inside Lincheck.
  private static void require(boolean holds, String invariant) {
    if (!holds) {
      throw new IllegalStateException("Broken invariant: " + invariant);
    }
  }
}
