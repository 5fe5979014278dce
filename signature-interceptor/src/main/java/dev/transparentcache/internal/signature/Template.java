package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import java.util.BitSet;
import java.util.List;

/**
 * What a changed row of one table is joined with, and which of its columns a query reads. Queries
 * that differ only in their predicates share a template.
 *
 * @param steps step i fills slot i + 1 of a joint tuple; slot 0 is the changed row
 */
public record Template(Relation table, BitSet reads, List<Step> steps) {

  /** Finds the rows of a table whose key columns equal fields of earlier slots. */
  public record Step(
      Relation table, List<Attribute> keyColumns, List<Field> from, List<Attribute> wanted) {}

  public Relation tableAt(int slot) {
    return slot == 0 ? table : steps.get(slot - 1).table();
  }
}
