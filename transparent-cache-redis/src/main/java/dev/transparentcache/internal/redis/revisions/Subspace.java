package dev.transparentcache.internal.redis.revisions;

import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rows of one table that have these values in an axis' columns. */
record Subspace(Axis axis, List<String> values) {
  static final Subspace WHOLE = new Subspace(Axis.NONE, List.of());

  private static final int MAX_PER_CONDITION = 128;
  private static final List<Map<Axis.Column, String>> EVERYWHERE = List.of(Map.of());

  /** Every row that may match the condition is in one of them. */
  static List<Subspace> covering(Condition condition) {
    return points(condition).stream().map(Subspace::of).distinct().toList();
  }

  /**
   * A change is filed under what is known of it, so a reader asks with {@code ?} in each place too.
   */
  List<String> fields(Realm realm) {
    List<String> fields = new ArrayList<>();
    for (int unknown = 0; unknown < 1 << values.size(); unknown++) {
      List<@Nullable String> asked = new ArrayList<>();
      for (int i = 0; i < values.size(); i++) {
        asked.add((unknown >> i & 1) == 0 ? values.get(i) : null);
      }
      fields.add(axis.field(asked, realm));
    }
    return fields;
  }

  private static Subspace of(Map<Axis.Column, String> point) {
    List<Axis.Column> columns =
        point.keySet().stream()
            .sorted(Comparator.comparingInt(Axis.Column::number))
            .limit(Axis.MAX_COLUMNS)
            .toList();
    return new Subspace(
        new Axis(columns),
        columns.stream().map(column -> Objects.requireNonNull(point.get(column))).toList());
  }

  /** Alternatives, each with the equalities that it demands of the changed row itself. */
  private static List<Map<Axis.Column, String>> points(Condition condition) {
    if (condition instanceof Condition.Compare compare) {
      Field field = compare.term().field();
      Axis.Column column = Axis.Column.of(field.column());
      return column != null
              && compare.operator() == Operator.EQ
              && field.source() == 0
              && compare.term().fold() == Term.Fold.NONE
          ? List.of(Map.of(column, Axis.Column.text(field.type(), compare.constant())))
          : EVERYWHERE;
    } else if (condition instanceof Condition.Any any) {
      List<Map<Axis.Column, String>> all =
          any.parts().stream().flatMap(part -> points(part).stream()).toList();
      return all.size() > MAX_PER_CONDITION || all.contains(Map.of()) ? EVERYWHERE : all;
    } else if (condition instanceof Condition.All all) {
      return all.parts().stream().map(Subspace::points).reduce(EVERYWHERE, Subspace::both);
    }
    return EVERYWHERE;
  }

  private static List<Map<Axis.Column, String>> both(
      List<Map<Axis.Column, String>> left, List<Map<Axis.Column, String>> right) {
    if (left.size() * right.size() > MAX_PER_CONDITION) {
      return left;
    }
    List<Map<Axis.Column, String>> points = new ArrayList<>();
    for (Map<Axis.Column, String> one : left) {
      for (Map<Axis.Column, String> other : right) {
        Map<Axis.Column, String> point = new HashMap<>(other);
        point.putAll(one);
        points.add(point);
      }
    }
    return points;
  }
}
