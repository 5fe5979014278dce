package dev.transparentcache.internal.redis.codec;

/** Bytes that no node of this version has written. */
public final class Unreadable extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Unreadable() {
    super(null, null, false, false);
  }
}
