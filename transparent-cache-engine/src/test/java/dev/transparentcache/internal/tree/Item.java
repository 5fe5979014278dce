package dev.transparentcache.internal.tree;

import java.util.ArrayList;
import java.util.List;

/** An interval that is its own item. */
record Item(long id, long group, long low, long high) implements Identified {
  static List<Item> find(QTree<Item> tree, long group, long from, long to) {
    List<Item> found = new ArrayList<>();
    tree.find(group, from, to, found::add);
    return found;
  }

  void insertInto(QTree<Item> tree) {
    tree.insert(group, low, high, this);
  }

  boolean removeFrom(QTree<Item> tree) {
    return tree.remove(group, low, high, this);
  }

  boolean overlaps(long otherGroup, long from, long to) {
    return group == otherGroup && low <= to && high >= from;
  }
}
