package dev.transparentcache.internal.signature;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The ORDER BY and row limit of a whole statement.
 *
 * @param keys the leading sort keys that are columns in the result
 * @param resultColumns where each key is in the result set, from 1
 * @param limit null if the statement's text has none
 * @param sql the statement, with sort columns added to its select list where they were missing
 * @param complete each row of one table that passes the analysed predicate is one row of the result
 */
public record Page(
    List<Predicate.SortKey> keys,
    List<Integer> resultColumns,
    @Nullable Operand limit,
    @Nullable Operand offset,
    String sql,
    boolean complete) {

  /** The leading keys that Java can compare. */
  public List<Predicate.SortKey> orderedKeys() {
    return keys.stream()
        .takeWhile(key -> key.field().type().ordered() && !key.field().column().virtual())
        .toList();
  }
}
