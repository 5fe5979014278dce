package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Filter;
import dev.transparentcache.internal.containment.JoinStep;
import dev.transparentcache.internal.containment.Region;
import dev.transparentcache.internal.containment.Row;
import dev.transparentcache.internal.containment.ValueSet;
import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.incremental.Equality;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.rows.Getter;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Joins the rows of a select's tables, where each step leads to values whose rows are all cached.
 */
final class Joiner {
  private static final int MAX_ROWS = 5000;

  private final Search.Scope scope;
  private final List<JoinStep> steps;
  private final Object[] values;
  private final boolean accepted;
  private final Gathered joined = new Gathered();

  /** By the positions of their tables. One that is null had no partner, or is yet to come. */
  @SuppressWarnings("ArrayRecordComponent") // never changed
  private record JoinedRow(@Nullable CachedRow[] tables) implements CachedRow {
    @Override
    public Object value(int column) {
      CachedRow own = tables[Row.tableOf(column)];
      return own == null ? Values.Special.NULL : own.value(Row.numberOf(column));
    }

    @Override
    public @Nullable Object cell(int column, Getter getter) {
      CachedRow own = tables[Row.tableOf(column)];
      return own == null ? null : own.cell(Row.numberOf(column), getter);
    }

    JoinedRow with(int table, CachedRow row) {
      @Nullable CachedRow[] more = tables.clone();
      more[table] = row;
      return new JoinedRow(more);
    }
  }

  /** With {@code accepted}, PostgreSQL has run the select with such values. */
  Joiner(Search.Scope scope, List<JoinStep> steps, Object[] values, boolean accepted) {
    this.accepted = accepted;
    this.scope = scope;
    this.steps = steps;
    this.values = values;
  }

  /** Null if some rows are not cached. Throws {@link Inexact} if some cannot be judged. */
  @Nullable Gathered join() {
    List<JoinedRow> rows = List.of(new JoinedRow(new CachedRow[steps.size()]));
    for (JoinStep step : steps) {
      List<CachedRow> partners = partners(step, rows);
      if (partners == null) {
        return null;
      }
      rows = pair(step, rows, partners);
    }
    joined.rows.addAll(rows);
    return joined;
  }

  private @Nullable List<CachedRow> partners(JoinStep step, List<JoinedRow> rows) {
    Region region = step.own().bind(values);
    Equality link = step.link();
    if (!accepted && step.own().losesColumns(region)) {
      return null;
    } else if (link == null) {
      for (Equality twin : step.twins()) {
        ValueSet carried = stepOf(twin.other()).own().bind(values).valuesOf(idOf(twin.other()));
        region =
            carried.equals(ValueSet.ALL)
                ? region
                : region.within(new Region.Bound(idOf(twin.own()), twin.own(), carried));
      }
    } else {
      List<Object> keys =
          rows.stream()
              .map(row -> keyOf(row, link))
              .filter(key -> key != Values.Special.NULL)
              .distinct()
              .toList();
      region = region.within(new Region.Bound(idOf(link.own()), link.own(), ValueSet.of(keys)));
      if (region.valuesOf(idOf(link.own())).isEmpty()) {
        // With no cover in use, only an earlier run shows that the role may read this table.
        return accepted && region.isDecidedBy(column -> true) ? List.of() : null;
      }
    }
    Search search = new Search(scope, step.from(), region, layout -> layout.hasAll(step.columns()));
    Gathered found = search.inOne(layout -> false, whole -> whole);
    found = found != null ? found : search.inSeveral(false);
    if (found == null) {
      return null;
    }
    joined.parts.addAll(found.parts);
    return found.rows;
  }

  private List<JoinedRow> pair(JoinStep step, List<JoinedRow> rows, List<CachedRow> partners) {
    Equality link = step.link();
    Map<Object, List<CachedRow>> byKey =
        partners.stream()
            .collect(
                Collectors.groupingBy(
                    row -> link == null ? "" : Inexact.known(row.value(idOf(link.own())))));
    Region pairing = evaluable(step.pairing());
    Region afterwards = evaluable(step.afterwards());
    List<JoinedRow> paired = new ArrayList<>();
    for (JoinedRow row : rows) {
      List<JoinedRow> pairs =
          byKey.getOrDefault(link == null ? "" : keyOf(row, link), List.of()).stream()
              .map(partner -> row.with(step.table(), partner))
              .filter(pair -> Gathered.passes(pairing, pair))
              .toList();
      for (JoinedRow pair : pairs.isEmpty() && step.optional() ? List.of(row) : pairs) {
        if (Gathered.passes(afterwards, pair)) {
          paired.add(pair);
        }
      }
      if (paired.size() > MAX_ROWS) {
        throw new Inexact("its join has more than " + MAX_ROWS + " rows");
      }
    }
    return paired;
  }

  private Region evaluable(Filter filter) {
    Region region = filter.bind(values);
    if (!region.isDecidedBy(column -> true)) {
      throw Inexact.unknownValue();
    }
    return region;
  }

  private JoinStep stepOf(Field field) {
    return steps.stream().filter(step -> step.table() == field.source()).findAny().orElseThrow();
  }

  private static Object keyOf(JoinedRow row, Equality link) {
    return Inexact.known(row.value(Row.idOf(link.other(), 0)));
  }

  /** In a select of its table alone. */
  private static int idOf(Field field) {
    return field.column().number();
  }
}
