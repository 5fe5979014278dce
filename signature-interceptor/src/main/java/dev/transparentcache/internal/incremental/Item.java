package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An output, condition, group or sort key of a select.
 *
 * @param exact null if only PostgreSQL can evaluate it
 * @param fields every column that it reads, and perhaps more
 */
public record Item(Clause clause, @Nullable Expression exact, Set<Field> fields) {
  static Item of(Field field) {
    return new Item(
        new Clause(List.of(new Clause.Column(field.source(), field.column().name()))),
        new Expression.Column(field),
        Set.of(field));
  }

  /** The column that this is, or null. */
  public @Nullable Field column() {
    return exact instanceof Expression.Column column ? column.field() : null;
  }

  /** Whether Java can evaluate it on a row of this one table. */
  public boolean isExactOn(int table) {
    return exact != null && fields.stream().allMatch(field -> field.source() == table);
  }

  /** The numbers of the columns that it reads of one table. */
  public BitSet columnsOf(int table) {
    BitSet columns = new BitSet();
    fields.stream()
        .filter(field -> field.source() == table)
        .forEach(field -> columns.set(field.column().number()));
    return columns;
  }

  /** The place among the items of one that computes the same, or -1. */
  int indexIn(List<Item> items) {
    for (int i = 0; i < items.size(); i++) {
      if (exact != null ? exact.equals(items.get(i).exact) : clause.equals(items.get(i).clause)) {
        return i;
      }
    }
    return -1;
  }

  /** This between two pieces of SQL, for PostgreSQL alone to evaluate. */
  Item wrapped(String before, String after) {
    List<Clause.Part> parts = new ArrayList<>(clause.parts());
    parts.add(0, new Clause.Text(before));
    parts.add(new Clause.Text(after));
    return new Item(new Clause(parts), null, fields);
  }
}
