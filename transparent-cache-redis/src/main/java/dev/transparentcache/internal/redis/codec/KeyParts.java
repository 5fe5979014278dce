package dev.transparentcache.internal.redis.codec;

import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.rows.Getter;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Page;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What tells selects apart, as plain values that are the same on every node. */
public final class KeyParts {
  private KeyParts() {}

  /** The statement, who runs it, and every definition that its meaning rests on. */
  public static byte[] of(WatchedPlan plan) {
    SessionContext context = plan.context();
    Page page = plan.plan().page();
    byte[] parts =
        Codec.encode(
            List.of(
                plan.shape().sql(),
                page == null ? "" : page.sql(),
                List.of(context.role(), context.database(), context.settings()),
                plan.definitions().stream()
                    .map(
                        definition ->
                            (definition instanceof Relation table ? table.oid() : 0)
                                + "/"
                                + definition.fingerprint())
                    .sorted()
                    .toList()));
    try {
      return MessageDigest.getInstance("SHA-256").digest(parts);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The plan is as {@link #of(WatchedPlan)} has it. */
  public static List<?> ofResult(byte[] plan, RowsKey key) {
    RowsKey.Scope scope = key.scope();
    return List.of(
        plan,
        key.reading().slots().stream().map(KeyParts::ofSlot).toList(),
        plain(Arrays.asList(key.values())),
        scope == null
            ? List.of()
            : Arrays.<@Nullable Object>asList(scope.tenant(), scope.firstRow(), scope.maxRows()));
  }

  /** The types of a native query's values can decide those of its columns. */
  public static List<?> ofColumns(byte[] plan, Object[] values) {
    return List.of(plan, plain(BoundValue.typesOf(values)));
  }

  private static List<?> ofSlot(Reading.Slot slot) {
    Getter getter = slot.getter();
    return List.of(
        slot.column(),
        getter.kind().name(),
        getter.zone(),
        getter.calendar(),
        getter.type() == null ? "" : getter.type().getName(),
        slot.reader());
  }

  /** Each list that this makes begins with what it stands for. */
  private static Object plain(Object value) {
    if (value instanceof List<?> list) {
      return List.of("list", list.stream().map(KeyParts::plain).toList());
    } else if (value instanceof BoundValue.Null absent) {
      return List.of("null", absent.sqlType());
    } else if (value instanceof BoundValue.Untyped untyped) {
      return List.of("untyped", untyped.text());
    } else if (value instanceof BoundValue.Typed typed) {
      return List.of("typed", typed.type(), typed.text());
    } else if (value instanceof BoundValue.Moment moment) {
      return List.of(
          "moment", moment.sqlType(), moment.epochMillis(), moment.nanos(), moment.offsetMillis());
    } else if (value instanceof BoundValue.Elements elements) {
      return List.of("elements", elements.type(), plain(elements.values()));
    } else if (value instanceof BoundValue.Opaque opaque) {
      return List.of("opaque", plain(opaque.parts()));
    } else if (value instanceof Class<?> type) {
      return List.of("class", type.getName());
    }
    return value instanceof Character letter ? List.of("character", (int) letter) : value;
  }
}
