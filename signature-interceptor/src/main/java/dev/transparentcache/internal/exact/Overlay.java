package dev.transparentcache.internal.exact;

import dev.transparentcache.internal.postgres.Attribute;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Lays a lookup's tables over those of a select, from one occurrence of its first table on.
 *
 * <p>A row of the select in which that occurrence is present holds a real row of the table. The
 * lookup's joins find at most one partner each, so the same joins in the select found the same
 * ones. Its filters hold because the select has them too.
 */
final class Overlay {
  private final KeyLookup lookup;
  private final ExactQuery select;

  /** For each of the lookup's tables so far, the select's. */
  private final List<Integer> tables = new ArrayList<>();

  private final Map<Integer, Integer> parameters = new HashMap<>();

  /** What holds in every row of the select in which the first table is present. */
  private final List<Clause> known = new ArrayList<>();

  Overlay(KeyLookup lookup, ExactQuery select, int first) {
    this.lookup = lookup;
    this.select = select;
    tables.add(first);
    known.addAll(select.filters());
    for (int i = 0; i < select.tables().size(); i++) {
      if (i == first || !select.tables().get(i).optional()) {
        known.addAll(select.tables().get(i).on());
      }
    }
  }

  @Nullable Projection projection() {
    List<ExactQuery.Table> wanted = lookup.query().tables();
    List<Integer> required = new ArrayList<>();
    for (int i = 1; i < wanted.size(); i++) {
      if (!join(wanted.get(i))) {
        return null;
      } else if (!wanted.get(i).optional() && select.tables().get(tables.get(i)).optional()) {
        required.add(output(i, lookup.tables().get(i).primaryKey().get(0)));
      }
    }
    List<Integer> key = lookup.key().stream().map(part -> output(0, part.column())).toList();
    required.addAll(key);
    List<Integer> outputs = lookup.query().outputs().stream().map(this::output).toList();
    return !required.contains(-1)
            && !outputs.contains(-1)
            && lookup.filters().stream().allMatch(filter -> indexOf(filter, known) >= 0)
        ? new Projection(outputs, key, Map.copyOf(parameters), List.copyOf(required))
        : null;
  }

  private boolean join(ExactQuery.Table wanted) {
    for (int i = 0; i < select.tables().size(); i++) {
      ExactQuery.Table offered = select.tables().get(i);
      if (offered.name().equals(wanted.name()) && !tables.contains(i)) {
        tables.add(i);
        // With any further condition, a left join's NULLs would not prove that there is no partner.
        if (wanted.on().stream().allMatch(on -> indexOf(on, offered.on()) >= 0)
            && (!offered.optional()
                || offered.on().stream()
                    .allMatch(on -> wanted.on().stream().anyMatch(own -> matches(own, on))))) {
          return true;
        }
        tables.remove(tables.size() - 1);
      }
    }
    return false;
  }

  private int output(int table, Attribute column) {
    return output(new Clause(List.of(new Clause.Column(table, column.name()))));
  }

  /** Hibernate leaves a foreign key out where it selects the key that it is joined to. */
  private int output(Clause wanted) {
    int position = indexOf(wanted, select.outputs());
    Clause.Column column = wanted.column();
    if (position >= 0 || column == null || !lookup.equalsMeansSame(column)) {
      return position;
    }
    for (Clause fact : known) {
      if (fact.equalTo(moved(column)) instanceof Clause.Column twin) {
        position = Math.max(position, select.outputs().indexOf(new Clause(List.of(twin))));
      }
    }
    return position;
  }

  private int indexOf(Clause wanted, List<Clause> offered) {
    for (int i = 0; i < offered.size(); i++) {
      if (matches(wanted, offered.get(i))) {
        return i;
      }
    }
    return -1;
  }

  /** On a match, the wanted clause's parameters take the values of the offered one's. */
  private boolean matches(Clause wanted, Clause offered) {
    if (wanted.parts().size() != offered.parts().size()) {
      return false;
    }
    Map<Integer, Integer> paired = new HashMap<>();
    for (int i = 0; i < wanted.parts().size(); i++) {
      Clause.Part part = wanted.parts().get(i);
      Clause.Part other = offered.parts().get(i);
      if (part instanceof Clause.Parameter own && other instanceof Clause.Parameter theirs) {
        // Two conditions of the select may differ in their values alone.
        if (parameters.getOrDefault(own.index(), theirs.index()) != theirs.index()) {
          return false;
        }
        paired.put(own.index(), theirs.index());
      } else if (!other.equals(part instanceof Clause.Column column ? moved(column) : part)) {
        return false;
      }
    }
    parameters.putAll(paired);
    return true;
  }

  /** The same column of the select. One of a table that is not laid over yet matches nothing. */
  private Clause.Column moved(Clause.Column column) {
    return new Clause.Column(
        column.table() < tables.size() ? tables.get(column.table()) : -1, column.name());
  }
}
