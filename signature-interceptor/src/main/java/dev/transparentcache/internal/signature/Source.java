package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Relation;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.Set;

/** One occurrence of a table, with what the query reads of it and where precision was lost. */
public record Source(Relation table, BitSet reads, Set<String> widenings) {
  public Source(Relation table) {
    this(table, new BitSet(), new LinkedHashSet<>());
  }
}
