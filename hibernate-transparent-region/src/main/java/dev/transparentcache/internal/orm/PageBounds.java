package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.signature.Page;
import org.hibernate.query.spi.Limit;
import org.jspecify.annotations.Nullable;

/**
 * The page that one execution asks for.
 *
 * @param size not positive if it is unknown
 * @param offset negative if it is unknown
 */
record PageBounds(int size, int offset) {
  /** The limit is one that Hibernate adds to the statement's text, if any. */
  static PageBounds of(@Nullable Page page, @Nullable Limit limit, Object[] values) {
    if (page != null && limit == null) {
      return new PageBounds(
          page.limit() == null ? -1 : Arguments.count(page.limit(), values),
          page.offset() == null ? 0 : Arguments.count(page.offset(), values));
    } else if (page != null
        && limit != null
        && page.limit() == null
        && page.offset() == null
        && limit.getMaxRows() != null) {
      return new PageBounds(limit.getMaxRows(), limit.getFirstRowJpa());
    }
    return new PageBounds(-1, 0);
  }

  /** From the first row of all to the page's last, or -1. */
  int rowsToEnd() {
    return size <= 0 || offset < 0 ? -1 : (int) Math.min((long) offset + size, Integer.MAX_VALUE);
  }
}
