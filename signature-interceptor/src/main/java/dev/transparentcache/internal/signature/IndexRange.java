package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of an index that holds every row of a table that matters to a query.
 *
 * @param filters for each leading column, the conjuncts that confine it: equalities or lists of
 *     them, and on the last column bounds instead
 * @param page if not null, the range ends with the page
 */
public record IndexRange(Relation.Index index, List<List<Predicate>> filters, @Nullable Page page) {

  public List<Attribute> columns() {
    return index.columns().subList(0, filters.size());
  }
}
