package dev.transparentcache.internal.maintenance;

/** Estimates from measured times. */
public final class Costs {
  private Costs() {}

  /**
   * A lower time counts at once, since a first run also pays for planning and cold pages. 0 is
   * none.
   */
  public static long blend(long estimate, long measured) {
    return estimate == 0 || measured < estimate ? measured : estimate + (measured - estimate) / 4;
  }

  /** A moving mean, for times that are set against measured ones. 0 is none. */
  public static long average(long estimate, long measured) {
    return estimate == 0 ? measured : estimate + (measured - estimate) / 16;
  }
}
