package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.TallyLayout;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.Sizes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Every group of an aggregating select, also those that HAVING or the page leaves out. */
final class TallySheet extends Sheet {
  private static final int BUCKET_BYTES = 250;
  private static final int TALLY_BYTES = 140;

  private final TallyLayout layout;
  private final GroupFinisher finisher;

  /** In an order that only new groups change, so that ties stay as they are. */
  private final Map<List<Object>, Group> groups;

  private final ResultRows rows;
  private final long bytes;

  /** The line is null if HAVING rejects it. */
  private record Group(Map<List<Object>, Bucket> buckets, @Nullable Line line, long bytes) {}

  /** A row's values for the grain, and for each measure. */
  private record Seen(List<Object> grain, List<Object> arguments) {}

  private TallySheet(Frame frame, GroupFinisher finisher, Map<List<Object>, Group> groups) {
    super(frame);
    this.layout = Objects.requireNonNull(frame.recipe().tallies());
    this.finisher = finisher;
    this.groups = groups;
    List<Line> lines = new ArrayList<>();
    groups.values().stream().map(Group::line).filter(Objects::nonNull).forEach(lines::add);
    lines.sort(Comparator.comparing(Line::notes, finisher.ordering()));
    this.rows = frame.window().cut(lines);
    this.bytes = requireSmall(groups.values().stream().mapToLong(Group::bytes).sum());
  }

  static TallySheet from(Frame frame, Found basis) {
    TallyLayout layout = Objects.requireNonNull(frame.recipe().tallies());
    TallySheet blank = new TallySheet(frame, new GroupFinisher(frame, layout, basis), Map.of());
    Edit edit = blank.new Edit();
    if (layout.groups().isEmpty()) {
      // Without GROUP BY there is a row even for no rows.
      edit.bucketsOf(List.of());
    }
    edit.put(basis);
    return edit.finish();
  }

  @Override
  public ResultRows rows() {
    return rows;
  }

  /** Rows are added first, so an extreme that gives way to a greater one needs no repair. */
  @Override
  public Sheet patched(List<Change> changes) {
    if (!frame().outline().isOneTableExactly()) {
      throw new Inexact("only PostgreSQL can tell which rows count");
    }
    TableRole role = frame().basis().role(0);
    Net<Seen> net =
        new Net<>(changes.stream().filter(role::isTouchedBy).toList(), row -> see(role, row));
    Edit edit = new Edit();
    net.added().forEach(row -> edit.change(row.grain(), bucket -> bucket.plus(bucketOf(row))));
    net.removed().forEach(row -> edit.change(row.grain(), bucket -> bucket.minus(bucketOf(row))));
    return edit.finish();
  }

  @Override
  long bytes() {
    return bytes;
  }

  @Override
  Sheet merged(Found residual, java.util.function.Predicate<List<Object>> slice, boolean ordered) {
    int[] anchors = frame().basis().anchorNotes();
    Edit edit = new Edit();
    for (Group group : groups.values()) {
      for (List<Object> grain : group.buckets().keySet()) {
        if (slice.test(Arrays.stream(anchors).mapToObj(grain::get).toList())) {
          edit.change(grain, bucket -> Bucket.empty(layout));
        }
      }
    }
    edit.put(residual);
    return edit.finish();
  }

  private @Nullable Seen see(TableRole role, Image row) {
    Evaluator evaluator = frame().evaluator();
    Evaluator.Verdict verdict = role.judge(row, evaluator);
    if (verdict == Evaluator.Verdict.UNKNOWN) {
      throw Inexact.unknownValue();
    }
    return verdict == Evaluator.Verdict.OUT
        ? null
        : new Seen(
            frame().recipe().notes().subList(0, layout.grain().size()).stream()
                .map(column -> Inexact.known(evaluator.evaluate(column, row)))
                .toList(),
            layout.measures().stream()
                .map(measure -> Inexact.known(evaluator.evaluate(measure.argument(), row)))
                .toList());
  }

  private Bucket bucketOf(Seen row) {
    return new Bucket(
        1,
        IntStream.range(0, row.arguments().size())
            .mapToObj(i -> Tally.of(layout.measures().get(i), row.arguments().get(i)))
            .toList());
  }

  /** The buckets of the groups that are being changed. */
  private final class Edit {
    private final Map<List<Object>, Map<List<Object>, Bucket>> touched = new LinkedHashMap<>();

    Map<List<Object>, Bucket> bucketsOf(List<Object> group) {
      return touched.computeIfAbsent(
          group,
          key -> {
            Group old = groups.get(key);
            return old == null ? new HashMap<>(2) : new HashMap<>(old.buckets());
          });
    }

    void change(List<Object> grain, UnaryOperator<Bucket> change) {
      bucketsOf(List.copyOf(grain.subList(0, layout.groups().size())))
          .compute(
              grain,
              (key, old) -> {
                Bucket changed = change.apply(old == null ? Bucket.empty(layout) : old);
                return changed.rows() == 0 ? null : changed;
              });
    }

    void put(Found found) {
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
    }

    TallySheet finish() {
      Map<List<Object>, Group> changed = new LinkedHashMap<>(groups);
      touched.forEach(
          (group, buckets) -> {
            if (buckets.isEmpty() && !group.isEmpty()) {
              changed.remove(group);
            } else {
              Line line = finisher.finish(group, buckets);
              changed.put(
                  group,
                  new Group(
                      buckets,
                      line,
                      (line == null ? 0 : line.bytes())
                          + Sizes.of(buckets.keySet())
                          + buckets.size()
                              * (BUCKET_BYTES + (long) TALLY_BYTES * layout.measures().size())));
            }
          });
      return new TallySheet(frame(), finisher, changed);
    }
  }
}
