package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.sql.Mutation;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What decides, besides a primary key, whether a reference finds its target. Tables are named as in
 * the catalog.
 *
 * @param loaded the tables of all entities, which may turn out to be views
 * @param restricted those in which a target is found by other columns of its own row
 * @param opaque some target is found by SQL that may read any table
 */
public record LoadConditions(Set<String> loaded, Set<String> restricted, boolean opaque) {
  static final LoadConditions UNKNOWN = new LoadConditions(Set.of(), Set.of(), true);

  /** With the tables as SQL spells them. */
  public static LoadConditions of(
      Collection<String> loaded, Collection<String> restricted, boolean opaque) {
    return new LoadConditions(namesOf(loaded), namesOf(restricted), opaque);
  }

  boolean mayHideRow(Mutation mutation) {
    return mutation.kind() == Mutation.Kind.UPDATE && restricted.contains(mutation.table());
  }

  private static Set<String> namesOf(Collection<String> spelt) {
    return spelt.stream().map(LoadConditions::nameOf).collect(Collectors.toUnmodifiableSet());
  }

  private static String nameOf(String spelt) {
    int end = spelt.length() - 1;
    return spelt.endsWith("\"")
        ? spelt.substring(spelt.lastIndexOf('"', end - 1) + 1, end)
        : spelt.substring(spelt.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
  }
}
