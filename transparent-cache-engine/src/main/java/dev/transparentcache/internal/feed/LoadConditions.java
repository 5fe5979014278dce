package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.sql.Mutation;
import dev.transparentcache.internal.sql.Tokens;
import java.util.Collections;
import java.util.Map;
import java.util.Set;

/**
 * What decides, besides a primary key, whether a reference finds its target. Tables are named as in
 * the catalog.
 *
 * @param keys the mapped key columns of all entities, by table, which may turn out to be a view
 * @param restricted those in which a target is found by other columns of its own row
 * @param opaque some target is found by SQL that may read any table
 */
public record LoadConditions(
    Map<String, Set<String>> keys, Set<String> restricted, boolean opaque) {
  static final LoadConditions UNKNOWN = new LoadConditions(Map.of(), Set.of(), true);

  /** The catalog's name for a table or column that SQL spells so. */
  public static String nameOf(String spelt) {
    Tokens tokens = new Tokens(spelt);
    return tokens.get(tokens.size() - 1).text();
  }

  boolean mayHideRow(Mutation mutation) {
    Set<String> key = keys.get(mutation.table());
    Set<String> assigned = mutation.assigned();
    return mutation.kind() == Mutation.Kind.UPDATE
        && key != null
        && (restricted.contains(mutation.table())
            || assigned == null
            || !Collections.disjoint(assigned, key));
  }
}
