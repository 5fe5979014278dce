package dev.transparentcache.internal.signature;

/** Says in plain words why a statement must run uncached. Messages hold no values. */
public final class Uncacheable extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Uncacheable(String reason) {
    super(reason, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
