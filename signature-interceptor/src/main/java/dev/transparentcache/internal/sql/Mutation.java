package dev.transparentcache.internal.sql;

import dev.transparentcache.internal.postgres.HiddenWriters;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the text of an INSERT or UPDATE says of the rows that it writes in its own table.
 *
 * @param table without its schema
 * @param assigned the columns that an update sets; null if they may be any
 * @param parameters by column, the index from 0 of the parameter whose value it has in each row
 *     that is inserted or picked
 * @param writers what was known of those when it was found to call none
 */
public record Mutation(
    Kind kind,
    String table,
    @Nullable Set<String> assigned,
    Map<String, Integer> parameters,
    HiddenWriters writers) {
  public enum Kind {
    INSERT,
    UPDATE
  }

  /** Of any rows and columns of the table. */
  public Mutation widened() {
    return new Mutation(kind, table, null, Map.of(), writers);
  }
}
