package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.report.ShapeReport;
import dev.transparentcache.internal.report.UpkeepReport;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.TableWatch;
import dev.transparentcache.internal.signature.Template;
import dev.transparentcache.internal.signature.WatchText;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The cache's decisions in plain words. */
final class Explanations {
  private Explanations() {}

  static ShapeReport shape(QueryShape shape) {
    WatchedPlan watched = shape.plans().latest();
    List<TableWatch> watches = watched == null ? List.of() : watched.plan().watches();
    ShapeActivity activity = shape.activity();
    Stream<String> widenings =
        Stream.concat(
            watches.stream().flatMap(watch -> watch.widenings().stream()),
            Stream.ofNullable(activity.lastWidening()));
    List<String> reasons =
        Stream.of(
                widenings.map(reason -> "Widened: " + reason),
                Stream.ofNullable(activity.lastBypass()).map(reason -> "Ran uncached: " + reason),
                Stream.ofNullable(activity.lastUnshared()).map(reason -> "Not shared: " + reason))
            .flatMap(each -> each)
            .distinct()
            .toList();
    return new ShapeReport(
        shape.sql(),
        activity.counters().snapshot(),
        activity.timeSaved(),
        watches.stream().map(Explanations::watch).toList(),
        reasons,
        upkeep(watched, activity),
        activity.sources());
  }

  private static UpkeepReport upkeep(@Nullable WatchedPlan plan, ShapeActivity activity) {
    UpkeepReport.Method method =
        plan == null ? UpkeepReport.Method.eviction("it is not cached") : plan.keeper().method();
    Stream<String> obstacle =
        Stream.of(method.obstacle())
            .filter(reason -> !reason.isEmpty())
            .map(reason -> "Evicted: " + reason);
    return new UpkeepReport(method, Stream.concat(obstacle, activity.upkeepReasons()).toList());
  }

  private static ShapeReport.Watch watch(TableWatch watch) {
    Template template = watch.template();
    WatchText text = new WatchText(template);
    IndexRange range = watch.range();
    return new ShapeReport.Watch(
        template.table().name(),
        template.table().columns().stream()
            .filter(column -> template.reads().get(column.number()))
            .map(Attribute::name)
            .toList(),
        text.predicate(watch.predicate()),
        text.joins(),
        range == null
            ? "Q-Tree"
            : "BF-Tree on "
                + range.index().name()
                + range.columns().stream()
                    .map(Attribute::name)
                    .collect(Collectors.joining(", ", " (", ")")));
  }

  static String eviction(EvictionCause cause, @Nullable Relation table) {
    String name = table == null ? "a table" : table.name();
    return switch (cause) {
      case ROW_CHANGED -> "a changed row of " + name + " matched it";
      case TABLE_CHANGED -> name + " changed in a way that was not known row by row";
      case SCHEMA_CHANGED -> "a definition that it relies on was altered";
      case FLUSHED -> "the node may have missed a change";
      case CAPACITY -> "it expired or had to make room";
      case EXPLICIT -> "it was evicted or replaced by the application";
    };
  }

  static String value(Object bound) {
    if (bound instanceof BoundValue.Null) {
      return "null";
    } else if (bound instanceof BoundValue.Untyped untyped) {
      return untyped.text();
    } else if (bound instanceof BoundValue.Typed typed) {
      return typed.text();
    } else if (bound instanceof BoundValue.Moment moment) {
      return Instant.ofEpochMilli(moment.epochMillis())
          .atOffset(ZoneOffset.ofTotalSeconds(moment.offsetMillis() / 1000))
          .toString();
    } else if (bound instanceof BoundValue.Elements elements) {
      return elements.values().stream().map(Explanations::value).toList().toString();
    }
    return bound instanceof BoundValue.Opaque ? "(not shown)" : bound.toString();
  }
}
