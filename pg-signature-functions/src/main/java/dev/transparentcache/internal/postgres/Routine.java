package dev.transparentcache.internal.postgres;

/** What the catalog says of all functions with one name, in any schema. */
public final class Routine extends Definition {
  private final Purity purity;
  private final boolean aggregate;

  /** The worst case among the functions. */
  public enum Purity {
    IMMUTABLE,
    /** Built in, but may read settings, the clock or the catalog. */
    STABLE,
    VOLATILE,
    /** May read or write anything, whatever it declares. */
    USER_CODE
  }

  public Routine(long fingerprint, Purity purity, boolean aggregate) {
    super(fingerprint);
    this.aggregate = aggregate;
    this.purity = purity;
  }

  public Purity purity() {
    return purity;
  }

  /** Whether one of the functions is an aggregate. */
  public boolean isAggregate() {
    return aggregate;
  }
}
