package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Attribute;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the conditions about one source into a template and a predicate on its joint tuples. */
final class TableWatchBuilder {
  private final Map<Integer, Source> sources;
  private final Source root;

  /** Fields that the conditions make equal share one set. */
  private final Map<Field, Set<Field>> equalTo = new LinkedHashMap<>();

  /** By source, its fields that equal others. */
  private final Map<Integer, List<Field>> joinedFields = new LinkedHashMap<>();

  /** For each of those, the equal field whose source was reached first. */
  private final Map<Field, Field> earliest = new HashMap<>();

  /** Sources in the order in which they are reached from the root. */
  private final List<Integer> reached = new ArrayList<>();

  private final Predicate predicate;

  TableWatchBuilder(Map<Integer, Source> sources, int root, RowConditions conditions) {
    this.sources = sources;
    this.root = source(root);
    Predicate usable =
        Predicates.mapFields(
            conditions.predicate(),
            field ->
                conditions.present().get(field.source()) && sources.containsKey(field.source())
                    ? field
                    : null);
    List<Predicate> filters = new ArrayList<>();
    for (Predicate conjunct : Predicates.conjuncts(usable)) {
      if (conjunct instanceof Predicate.CompareFields join && isEquiJoin(join)) {
        merge(join.left(), join.right());
      } else {
        filters.add(conjunct);
      }
    }
    reachFrom(root);
    predicate = Predicates.mapFields(Predicates.and(filters), this::earliestEqual);
  }

  TableWatch build(SignatureMode mode, @Nullable Page page) {
    Set<String> widenings = new LinkedHashSet<>(root.widenings());
    IndexRange range =
        IndexRanges.choose(root.table(), reached.get(0), predicate, mode, page).orElse(null);
    Predicate evaluable =
        Predicates.mapAtoms(
            predicate,
            atom -> {
              if (Predicates.isEvaluable(atom)) {
                return atom;
              }
              Predicates.fields(atom)
                  .filter(field -> range == null || !range.columns().contains(field.column()))
                  .forEach(field -> widenings.add(whyNotCompared(field.column(), mode)));
              return Predicates.TRUE;
            });

    // Constants were carried to the earliest source, so most joins have nothing left to filter on.
    List<Integer> slots = neededSources(evaluable);
    Function<Field, @Nullable Field> toSlot =
        field -> new Field(slots.indexOf(field.source()), field.column());
    List<Template.Step> steps = new ArrayList<>();
    for (int source : slots.subList(1, slots.size())) {
      List<Field> keys = keysOf(source);
      Stream<Field> used =
          Stream.of(
                  keys.stream(),
                  Predicates.fields(evaluable),
                  slots.stream().flatMap(other -> keysOf(other).stream()).map(this::earliestEqual))
              .flatMap(fields -> fields);
      Template.Step step =
          new Template.Step(
              source(source).table(),
              columns(keys.stream()),
              keys.stream().map(this::earliestEqual).map(toSlot).toList(),
              columns(
                  used.filter(field -> field.source() == source)
                      .distinct()
                      .sorted(Comparator.comparingInt(field -> field.column().number()))));
      if (!step.table().hasIndexOn(step.keyColumns())) {
        widenings.add(
            "the join to "
                + step.table().name()
                + " is followed only while that table is under 8 MB; an index on "
                + step.keyColumns().stream().map(Attribute::name).toList()
                + " would help");
      }
      steps.add(step);
    }
    return new TableWatch(
        new Template(root.table(), root.reads(), List.copyOf(steps)),
        Predicates.mapFields(evaluable, toSlot),
        range,
        List.copyOf(widenings));
  }

  private static boolean isEquiJoin(Predicate.CompareFields join) {
    return join.operator() == Operator.EQ
        && join.left().source() != join.right().source()
        && join.left().type().equatable()
        && Predicates.isEvaluable(join);
  }

  private void merge(Field left, Field right) {
    Set<Field> merged = new LinkedHashSet<>(equalTo.getOrDefault(left, Set.of(left)));
    merged.addAll(equalTo.getOrDefault(right, Set.of(right)));
    merged.forEach(field -> equalTo.put(field, merged));
  }

  private void reachFrom(int start) {
    equalTo
        .keySet()
        .forEach(
            field ->
                joinedFields
                    .computeIfAbsent(field.source(), source -> new ArrayList<>())
                    .add(field));
    reach(start);
    while (true) {
      Optional<Integer> next =
          joinedFields.keySet().stream()
              .filter(source -> !reached.contains(source) && !keysOf(source).isEmpty())
              .max(
                  Comparator.comparing(
                      source ->
                          source(source).table().hasIndexOn(columns(keysOf(source).stream()))));
      if (next.isEmpty()) {
        return;
      }
      reach(next.get());
    }
  }

  private void reach(int source) {
    reached.add(source);
    for (Field own : joinedFields.getOrDefault(source, List.of())) {
      if (!earliest.containsKey(own)) {
        Set<Field> equals = Objects.requireNonNull(equalTo.get(own));
        Field first =
            equals.stream().filter(equal -> equal.source() == source).findFirst().orElseThrow();
        equals.forEach(equal -> earliest.put(equal, first));
      }
    }
  }

  /** The source's fields that equal a field of a source reached before it. */
  private List<Field> keysOf(int source) {
    return joinedFields.getOrDefault(source, List.of()).stream()
        .filter(field -> earliest.getOrDefault(field, field).source() != source)
        .toList();
  }

  private @Nullable Field earliestEqual(Field field) {
    return earliest.getOrDefault(field, reached.contains(field.source()) ? field : null);
  }

  /** The root, the sources that the predicate names, and those on the way to them. */
  private List<Integer> neededSources(Predicate filter) {
    Set<Integer> needed =
        Predicates.fields(filter).map(Field::source).collect(Collectors.toCollection(HashSet::new));
    for (int i = reached.size() - 1; i > 0; i--) {
      if (needed.contains(reached.get(i))) {
        keysOf(reached.get(i))
            .forEach(key -> needed.add(Objects.requireNonNull(earliestEqual(key)).source()));
      }
    }
    needed.add(reached.get(0));
    return reached.stream().filter(needed::contains).toList();
  }

  private static String whyNotCompared(Attribute column, SignatureMode mode) {
    if (column.virtual()) {
      return column.name()
          + " is a virtual generated column, which triggers cannot see; a stored one would help";
    }
    return "Java cannot make this comparison on "
        + column.name()
        + " ("
        + column.typeName()
        + (column.isText() ? ", by its collation" : "")
        + ") as PostgreSQL does"
        + (mode == SignatureMode.PREDICATE
            ? ""
            : "; for = and ranges, a primary key and an index on the column would help");
  }

  private static List<Attribute> columns(Stream<Field> fields) {
    return fields.map(Field::column).toList();
  }

  private Source source(int number) {
    return Objects.requireNonNull(sources.get(number));
  }
}
