package dev.transparentcache.internal.postgres;

/** Something read from the catalog. It holds until a check finds its fingerprint moved. */
public abstract class Definition {
  private final long fingerprint;
  private volatile boolean current = true;

  Definition(long fingerprint) {
    this.fingerprint = fingerprint;
  }

  public final boolean isCurrent() {
    return current;
  }

  public final long fingerprint() {
    return fingerprint;
  }

  final void retire() {
    current = false;
  }
}
