package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Bucket;
import dev.transparentcache.internal.evaluation.GroupFinisher;
import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.evaluation.Tally;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Feeder;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.TallyLayout;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.signature.Field;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Every group of an aggregating select, also those that HAVING or the page leaves out. */
final class TallySheet extends Sheet {

  private final TallyLayout layout;
  private final GroupFinisher finisher;

  private final Groups groups;
  private final ResultRows rows;

  /** In a join, the grains by the {@link Feeder}'s part of them. Some may have gone since. */
  private final Map<List<Object>, List<Object>> partnered;

  /** A row's values for the grain, and for each measure. */
  private record Seen(List<Object> grain, List<Object> arguments) {}

  private TallySheet(
      Frame frame,
      GroupFinisher finisher,
      Groups groups,
      Map<List<Object>, List<Object>> partnered) {
    super(frame);
    this.layout = Objects.requireNonNull(frame.recipe().tallies());
    this.finisher = finisher;
    this.groups = groups;
    this.partnered = partnered;
    this.rows = frame.window().cut(groups.lines());
    requireSmall(groups.bytes());
  }

  static TallySheet from(Frame frame, Found basis) {
    TallyLayout layout = Objects.requireNonNull(frame.recipe().tallies());
    Map<Field, Map<Object, Object>> ranks = new HashMap<>();
    for (Field field : layout.ranked()) {
      int value = frame.recipe().noteOf(field);
      int rank = frame.recipe().noteOf(TallyLayout.rank(field));
      ranks.put(
          field,
          basis.lines().stream()
              .collect(
                  Collectors.toMap(
                      line -> line.notes().get(value),
                      line -> line.notes().get(rank),
                      (one, same) -> one)));
    }
    return begin(frame, ranks).finishWith(basis);
  }

  static TallySheet of(Frame frame, List<?> contents) {
    List<Field> ranked = List.copyOf(Objects.requireNonNull(frame.recipe().tallies()).ranked());
    Map<Field, Map<Object, Object>> ranks = new HashMap<>();
    for (int i = 0; i < ranked.size(); i++) {
      ranks.put(ranked.get(i), SheetContents.map(((List<?>) contents.get(0)).get(i)));
    }
    Edit edit = begin(frame, ranks);
    SheetContents.forEachBucket(
        contents.get(1), (grain, bucket) -> edit.change(grain, none -> bucket));
    return edit.finishWithPartners();
  }

  private static Edit begin(Frame frame, Map<Field, Map<Object, Object>> ranks) {
    TallyLayout layout = Objects.requireNonNull(frame.recipe().tallies());
    GroupFinisher finisher =
        new GroupFinisher(frame.outline(), layout, frame.reading(), frame.evaluator(), ranks);
    Edit edit = new TallySheet(frame, finisher, Groups.NONE, Map.of()).new Edit();
    if (layout.groups().isEmpty()) {
      // Without GROUP BY there is a row even for no rows.
      edit.bucketsOf(List.of());
    }
    return edit;
  }

  @Override
  public List<Object> contents() {
    return List.of(
        layout.ranked().stream().map(finisher::ranksOf).map(SheetContents::ofMap).toList(),
        groups.inOrder().flatMap(group -> SheetContents.ofBuckets(group.buckets())).toList());
  }

  @Override
  public ResultRows rows() {
    return rows;
  }

  /** Rows are added first, so an extreme that gives way to a greater one needs no repair. */
  @Override
  public Sheet patched(List<Change> changes) {
    Feeder feeder = frame().recipe().feeder();
    if (feeder == null) {
      throw new Inexact("only PostgreSQL can tell which rows count");
    }
    for (int table = 0; table < frame().outline().tables().size(); table++) {
      if (table != feeder.table()
          && changes.stream().anyMatch(frame().basis().role(table)::isTouchedBy)) {
        throw Inexact.needsJoin();
      }
    }
    Net<Seen> net =
        new Net<>(
            changes.stream().filter(frame().basis().role(feeder.table())::isTouchedBy).toList(),
            row -> see(feeder, row));
    Edit edit = new Edit();
    net.added().forEach(row -> edit.change(row.grain(), bucket -> bucket.plus(bucketOf(row))));
    net.removed().forEach(row -> edit.change(row.grain(), bucket -> bucket.minus(bucketOf(row))));
    return new TallySheet(frame(), finisher, edit.finish(), partnered);
  }

  @Override
  public long bytes() {
    return groups.bytes();
  }

  @Override
  Sheet merged(Found residual, java.util.function.Predicate<List<Object>> slice, boolean ordered) {
    int[] anchors = frame().basis().anchorNotes();
    Edit edit = new Edit();
    groups
        .grains()
        .filter(grain -> slice.test(Arrays.stream(anchors).mapToObj(grain::get).toList()))
        .forEach(grain -> edit.change(grain, bucket -> Bucket.empty(layout)));
    return edit.finishWith(residual);
  }

  private @Nullable Seen see(Feeder feeder, Image row) {
    Evaluator evaluator = frame().evaluator();
    Evaluator.Verdict verdict = evaluator.judge(feeder.conditions(), feeder.table(), row);
    if (verdict == Evaluator.Verdict.UNKNOWN) {
      throw Inexact.unknownValue();
    }
    return verdict == Evaluator.Verdict.OUT
        ? null
        : new Seen(
            grainOf(
                feeder.grain().values().stream()
                    .map(column -> Inexact.known(evaluator.evaluate(column, row)))
                    .toList()),
            layout.measures().stream()
                .map(measure -> Inexact.known(evaluator.evaluate(measure.argument(), row)))
                .toList());
  }

  /** In a join, only a bucket that is there tells of a row's partners. */
  private List<Object> grainOf(List<Object> own) {
    if (frame().outline().tables().size() == 1) {
      return own;
    }
    List<Object> grain = partnered.get(own);
    if (grain == null || !groups.bucketsOf(groupOf(grain)).containsKey(grain)) {
      throw Inexact.needsJoin();
    }
    return grain;
  }

  private List<Object> groupOf(List<Object> grain) {
    return List.copyOf(grain.subList(0, layout.groups().size()));
  }

  private Bucket bucketOf(Seen row) {
    return Bucket.ofRow(layout, row.arguments());
  }

  /** The buckets of the groups that are being changed. */
  private final class Edit {
    private final Map<List<Object>, Map<List<Object>, Bucket>> touched = new LinkedHashMap<>();

    Map<List<Object>, Bucket> bucketsOf(List<Object> group) {
      return touched.computeIfAbsent(group, key -> new HashMap<>(groups.bucketsOf(key)));
    }

    void change(List<Object> grain, UnaryOperator<Bucket> change) {
      bucketsOf(groupOf(grain))
          .compute(
              grain,
              (key, old) -> {
                Bucket changed = change.apply(old == null ? Bucket.empty(layout) : old);
                return changed.rows() == 0 ? null : changed;
              });
    }

    TallySheet finishWith(Found found) {
      Map<Item, Integer> places = new HashMap<>();
      for (Line line : found.lines()) {
        Function<Item, Object> notes =
            note -> line.notes().get(places.computeIfAbsent(note, frame().recipe()::noteOf));
        change(
            line.notes().subList(0, layout.grain().size()).stream().map(Inexact::known).toList(),
            old ->
                new Bucket(
                    (Long) notes.apply(TallyLayout.ROW_COUNT),
                    layout.measures().stream()
                        .map(measure -> Tally.read(measure, notes))
                        .toList()));
      }
      return finishWithPartners();
    }

    TallySheet finishWithPartners() {
      Groups finished = finish();
      Feeder feeder = frame().recipe().feeder();
      return new TallySheet(
          frame(),
          finisher,
          finished,
          feeder == null || frame().outline().tables().size() == 1
              ? Map.of()
              : finished
                  .grains()
                  .collect(
                      Collectors.toMap(
                          grain -> feeder.grain().keySet().stream().map(grain::get).toList(),
                          grain -> grain)));
    }

    Groups finish() {
      Map<List<Object>, Groups.@Nullable Group> changes = new LinkedHashMap<>();
      touched.forEach(
          (key, buckets) ->
              changes.put(
                  key,
                  buckets.isEmpty() && !key.isEmpty()
                      ? null
                      : new Groups.Group(key, buckets, finisher.finish(key, buckets))));
      return groups.with(changes, finisher.ordering());
    }
  }
}
