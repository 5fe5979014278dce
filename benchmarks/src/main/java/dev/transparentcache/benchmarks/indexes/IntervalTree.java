package dev.transparentcache.benchmarks.indexes;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The classic interval tree: a left-leaning red-black tree with subtree maxima, under one lock. */
final class IntervalTree {
  private @Nullable Node root;

  private static final class Node {
    Span span;
    long max;
    boolean red = true;
    @Nullable Node left;
    @Nullable Node right;

    Node(Span span) {
      this.span = span;
      this.max = span.high();
    }
  }

  synchronized void insert(Span span) {
    root = insert(root, span);
    root.red = false;
  }

  /** The span must be in the tree, or have been taken out by {@link #findAndRemove}. */
  synchronized void remove(Span span) {
    Node node = root;
    while (node != null && compare(span, node) != 0) {
      node = compare(span, node) < 0 ? node.left : node.right;
    }
    if (node != null) {
      delete(span);
    }
  }

  synchronized List<Span> findAndRemove(long key) {
    List<Span> found = new ArrayList<>();
    collect(root, key, found);
    found.forEach(this::delete);
    return found;
  }

  private void delete(Span span) {
    Node top = Objects.requireNonNull(root);
    top.red = !isRed(top.left) && !isRed(top.right);
    root = delete(top, span);
    if (root != null) {
      root.red = false;
    }
  }

  private static void collect(@Nullable Node from, long key, List<Span> found) {
    for (Node node = from; node != null && node.max >= key; node = node.right) {
      collect(node.left, key, found);
      if (node.span.low() > key) {
        return;
      } else if (node.span.high() >= key) {
        found.add(node.span);
      }
    }
  }

  private static Node insert(@Nullable Node node, Span span) {
    if (node == null) {
      return new Node(span);
    } else if (compare(span, node) < 0) {
      node.left = insert(node.left, span);
    } else {
      node.right = insert(node.right, span);
    }
    return mend(node);
  }

  /** On the way down, the node at hand or its left child is kept red. */
  private static @Nullable Node delete(Node top, Span span) {
    Node node = top;
    if (compare(span, node) < 0) {
      if (!isRed(node.left) && !isRed(left(node).left)) {
        flip(node);
        if (isRed(right(node).left)) {
          node.right = rotateRight(right(node));
          node = flip(rotateLeft(node));
        }
      }
      node.left = delete(left(node), span);
      return mend(node);
    }
    node = isRed(node.left) ? rotateRight(node) : node;
    if (node.right == null) {
      return null;
    }
    if (!isRed(node.right) && !isRed(node.right.left)) {
      flip(node);
      node = isRed(left(node).left) ? flip(rotateRight(node)) : node;
    }
    Span doomed = span;
    if (compare(span, node) == 0) {
      Node successor = right(node);
      while (successor.left != null) {
        successor = successor.left;
      }
      node.span = successor.span;
      doomed = successor.span;
    }
    node.right = delete(right(node), doomed);
    return mend(node);
  }

  private static Node mend(Node top) {
    Node node = isRed(top.right) && !isRed(top.left) ? rotateLeft(top) : top;
    node = isRed(node.left) && isRed(left(node).left) ? rotateRight(node) : node;
    return measure(isRed(node.left) && isRed(node.right) ? flip(node) : node);
  }

  private static Node rotateLeft(Node node) {
    Node pivot = right(node);
    node.right = pivot.left;
    pivot.left = node;
    return rotated(node, pivot);
  }

  private static Node rotateRight(Node node) {
    Node pivot = left(node);
    node.left = pivot.right;
    pivot.right = node;
    return rotated(node, pivot);
  }

  private static Node rotated(Node lowered, Node raised) {
    raised.red = lowered.red;
    lowered.red = true;
    measure(lowered);
    return measure(raised);
  }

  private static Node flip(Node node) {
    node.red = !node.red;
    left(node).red = !left(node).red;
    right(node).red = !right(node).red;
    return node;
  }

  private static Node measure(Node node) {
    node.max =
        Math.max(
            node.span.high(),
            Math.max(
                node.left == null ? Long.MIN_VALUE : node.left.max,
                node.right == null ? Long.MIN_VALUE : node.right.max));
    return node;
  }

  private static int compare(Span span, Node node) {
    return span.low() != node.span.low()
        ? Long.compare(span.low(), node.span.low())
        : Long.compare(span.id(), node.span.id());
  }

  private static boolean isRed(@Nullable Node node) {
    return node != null && node.red;
  }

  private static Node left(Node node) {
    return Objects.requireNonNull(node.left);
  }

  private static Node right(Node node) {
    return Objects.requireNonNull(node.right);
  }
}
