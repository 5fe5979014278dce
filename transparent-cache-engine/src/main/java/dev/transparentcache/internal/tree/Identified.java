package dev.transparentcache.internal.tree;

/** An item of a tree. */
public interface Identified {
  /** A constant that no other item of the same tree has. It orders items whose keys are equal. */
  long id();
}
