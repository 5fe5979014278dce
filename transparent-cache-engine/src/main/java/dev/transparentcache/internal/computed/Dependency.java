package dev.transparentcache.internal.computed;

/** Something that a value rests on. Once it has ended, it never holds again. */
public interface Dependency {
  /** It takes no drain, so the answer is as of the last one. */
  boolean holds();
}
