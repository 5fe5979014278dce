package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.signature.Field;
import java.util.List;

/**
 * A column by whose values a residual query picks the part of a result that changes have touched.
 *
 * @param routes one for each table of the select
 */
public record Anchor(Field field, List<Route> routes) {
  /**
   * From a column of a changed row to the anchor's values in the result rows that it may be part
   * of.
   */
  public record Route(Field start, List<Hop> hops) {}

  /** Looks up the rows of one table by a column, and goes on with another. */
  public record Hop(Field in, Field out) {}
}
