package dev.transparentcache.internal.core;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.Probe;
import dev.transparentcache.internal.signature.ProbeText;
import dev.transparentcache.internal.signature.Template;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The cache's decisions in plain words. */
final class Explanations {
  private Explanations() {}

  static TransparentCache.Watch watch(Probe probe) {
    Template template = probe.template();
    ProbeText text = new ProbeText(template);
    IndexRange range = probe.range();
    return new TransparentCache.Watch(
        template.table().name(),
        template.table().columns().stream()
            .filter(column -> template.reads().get(column.number()))
            .map(Attribute::name)
            .toList(),
        text.predicate(probe.predicate()),
        text.joins(),
        range == null
            ? "Q-Tree"
            : "BF-Tree on "
                + range.index().name()
                + range.columns().stream()
                    .map(Attribute::name)
                    .collect(Collectors.joining(", ", " (", ")")));
  }

  static String eviction(TransparentCache.Cause cause, @Nullable Relation table) {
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
