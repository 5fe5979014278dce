package dev.transparentcache.internal.report;

import java.util.List;

/**
 * How one statement's entries follow changes.
 *
 * @param reasons why they are evicted, and why a patch or a repair was last not possible
 */
public record UpkeepReport(Method method, List<String> reasons) {
  /** The obstacle is empty unless it does neither. */
  public record Method(boolean patches, boolean repairs, String obstacle) {
    public static Method eviction(String because) {
      return new Method(false, false, because);
    }

    public String label() {
      return patches ? (repairs ? "patch, else repair" : "patch") : repairs ? "repair" : "eviction";
    }
  }
}
