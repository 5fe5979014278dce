package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.postgres.PlainTables;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.sql.Mutation;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One execution of a {@link Mutation}: a forecast of what the change log will hold. */
public final class RowWrite {
  private final Mutation mutation;
  private final @Nullable Object[] bound;
  private volatile @Nullable Resolved last;

  private record Resolved(Relation table, Change change) {}

  /** A parameter is a Long, a UUID, a String that is stored as it is, or null if it is unknown. */
  public RowWrite(Mutation mutation, @Nullable Object[] bound) {
    this.mutation = mutation;
    this.bound = bound;
  }

  public Mutation mutation() {
    return mutation;
  }

  /** Stands for any number of executions. */
  public RowWrite widened() {
    return new RowWrite(mutation.widened(), new Object[0]);
  }

  /** Whether it can change nothing but what {@link #in} says. */
  public boolean isConfinedBy(PlainTables tables) {
    Set<String> spreading = tables.spreadingColumns().get(mutation.table());
    Set<String> assigned = mutation.assigned();
    return spreading != null
        && tables.writers().equals(mutation.writers())
        && (mutation.kind() == Mutation.Kind.INSERT
            || (assigned == null
                ? spreading.isEmpty()
                : Collections.disjoint(assigned, spreading)));
  }

  /** A change that matches whatever any of its real ones do, if it went to this table. */
  public Change in(Relation table) {
    Resolved known = last;
    if (known == null || !known.table().equals(table)) {
      known = new Resolved(table, resolve(table));
      last = known;
    }
    return known.change();
  }

  private Change resolve(Relation table) {
    Set<String> assigned = mutation.assigned();
    int[] numbers = table.columns().stream().mapToInt(Attribute::number).toArray();
    @Nullable Object[] before = new Object[numbers.length];
    @Nullable Object[] after = new Object[numbers.length];
    BitSet changed = new BitSet();
    List<Attribute> key = table.primaryKey();
    for (int i = 0; i < numbers.length; i++) {
      Attribute column = table.columns().get(i);
      // Entries may know a row by the values that it had before another node's update.
      boolean known = mutation.kind() == Mutation.Kind.INSERT || key.contains(column);
      before[i] = known ? textOf(column) : Image.UNKNOWN;
      after[i] = before[i];
      if (assigned != null && assigned.contains(column.name())) {
        changed.set(column.number());
        after[i] = Image.UNKNOWN;
      }
    }
    return new Change(
        Change.ANY_TRANSACTION,
        table.oid(),
        table.rowLayout(),
        assigned != null && changed.cardinality() == assigned.size() ? changed : null,
        new Image(numbers, before),
        new Image(numbers, after));
  }

  /** Any other pair of types may be rounded, padded or compared loosely. */
  private String textOf(Attribute column) {
    Integer parameter = mutation.parameters().get(column.name());
    Object value = parameter == null || parameter >= bound.length ? null : bound[parameter];
    boolean exact =
        switch (column.type().kind()) {
          case INTEGER -> value instanceof Long;
          case UUID -> value instanceof UUID;
          case TEXT -> value instanceof String;
          default -> false;
        };
    return exact ? String.valueOf(value) : Image.UNKNOWN;
  }
}
