package dev.transparentcache.internal.store;

/** An entry's place in a further index. */
public interface Listing {
  /** About what it takes in memory. */
  long bytes();

  /** It may be called twice. */
  void withdraw();
}
