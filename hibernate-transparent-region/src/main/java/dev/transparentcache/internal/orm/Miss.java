package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.ProbedSelect;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.plan.Planner;
import dev.transparentcache.internal.read.Fill;
import dev.transparentcache.internal.read.Fills;
import dev.transparentcache.internal.read.Gate;
import dev.transparentcache.internal.rows.ColumnAnswers;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowRecorder;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.rows.Sizes;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.LoadTag;
import dev.transparentcache.internal.store.StoredEntry;
import dev.transparentcache.internal.store.Subject;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.hibernate.query.spi.Limit;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.jspecify.annotations.Nullable;

/** One select that goes to the database, and what is kept of its rows: its own entry, and seeds. */
final class Miss {
  private final Parts parts;
  private final SelectCall call;
  private final @Nullable SelectLookup lookup;
  private final List<EntitySeeds.Target> targets;
  private final Fill fill;
  private final List<Signature> signatures;
  private final RowRecorder recorder;
  private final ProbedSelect select;
  private @Nullable ColumnReaders readers;

  record Parts(Fills fills, Gate gate, Planner planner, CachedRoles roles, long maxResultSize) {}

  private Miss(
      Parts parts,
      SelectCall call,
      SessionState state,
      @Nullable SelectLookup lookup,
      List<EntitySeeds.Target> targets)
      throws SQLException {
    this.parts = parts;
    this.call = call;
    this.lookup = lookup;
    this.targets = targets;
    this.fill =
        parts
            .fills()
            .begin(
                state.connect(),
                (lookup != null ? lookup.plan() : targets.get(0).plan()).context());
    Limit limit = call.isNative() ? call.limit() : null;
    Page page = lookup == null ? null : lookup.plan().plan().page();
    Object[] values = lookup == null ? new Object[0] : lookup.values();
    PageBounds bounds = PageBounds.of(page, limit, values);
    this.signatures =
        lookup == null ? List.of() : fill.signatures(lookup.plan(), values, bounds.rowsToEnd());
    this.recorder =
        new RowRecorder(
            this::reading,
            parts.maxResultSize() - Sizes.ENTRY - Sizes.of(values),
            page,
            bounds.size());
    this.select =
        new ProbedSelect(
            call.sql(),
            page == null ? call.sql() : page.sql(),
            call.parameterCount(),
            limit != null,
            recorder::record);
  }

  /** Null if nothing can be kept. There is a lookup, or a target, or both. */
  static @Nullable Miss prepare(
      Parts parts,
      SelectCall call,
      SessionState state,
      @Nullable SelectLookup lookup,
      List<EntitySeeds.Target> targets) {
    return Faults.contain(
        "preparing a fill", notKept(lookup), () -> new Miss(parts, call, state, lookup, targets));
  }

  ProbedSelect select() {
    return select;
  }

  /** Call it before the select is prepared. */
  void readAhead(Consumer<ResultRows> listener) {
    select.rewind();
    recorder.readAhead(listener);
  }

  /** Those that have been copied so far. */
  ResultRows rows() {
    return recorder.rows();
  }

  /** Call it only if Hibernate has read the rows without an exception. */
  void publish(@Nullable Object result) {
    Faults.contain(
        "storing a result",
        notKept(lookup),
        () -> {
          fill.verify(select, lookup == null ? null : lookup.plan().shape());
          Reading reading = recorder.reading();
          ResultRows rows = recorder.rows();
          if (reading != null) {
            Objects.requireNonNull(readers).rehearse(reading, rows, call.session());
            for (EntitySeeds.Target target : targets) {
              target.sow(fill, reading, rows, select.values());
            }
          }
          if (lookup != null) {
            if (recorder.isTooLarge()) {
              lookup.plan().keeper().noteTooLarge(parts.maxResultSize(), rows.count());
            }
            recorder.requireWhole();
            publishOwn(lookup, Objects.requireNonNull(reading), rows, result);
          }
          return null;
        });
  }

  private void publishOwn(
      SelectLookup own, Reading reading, ResultRows rows, @Nullable Object result)
      throws SQLException {
    Choice choice = own.choice();
    if (!Arrays.equals(own.values(), select.values())) {
      throw new Uncacheable("a parameter's converter gives another value each time");
    } else if (own.isBarred(result, parts.roles())) {
      throw barred();
    }
    own.noteGiven(rows, reading);
    if (!recorder.answers().isEmpty()) {
      own.plan().columnAnswers(own.values()).addAll(recorder.answers());
    }
    StoredEntry.Place place =
        place(call, own, own.keyFor(reading), rows, Objects.requireNonNull(readers));
    if (fill.publish(
        place, rows, own.plan(), new Arguments(own.values(), recorder.pageEnd()), signatures)) {
      RegionCounts.put(call, choice.region(), choice.role());
    }
  }

  static Uncacheable barred() {
    return new Uncacheable("it returned an entity of a subclass that is not cacheable");
  }

  static StoredEntry.Place place(
      SelectCall call, SelectLookup lookup, RowsKey key, ResultRows rows, ColumnReaders readers) {
    CachedRole role = lookup.choice().role();
    return new StoredEntry.Place(
        lookup.choice().region().store(),
        key,
        role == null ? null : tag(call, role, rows, readers),
        Completeness.rowsIfComplete(call, lookup, readers));
  }

  private static LoadTag tag(
      SelectCall call, CachedRole role, ResultRows rows, ColumnReaders readers) {
    Subject subject = call.subjectIn(role);
    boolean whole =
        !subject.id().isEmpty()
            && (LoadKind.of(call.context()) == LoadKind.COLLECTION
                || (rows.count() > 0 && readers.readsAnEntity()));
    return new LoadTag(
        subject,
        whole && SessionOptions.areUsual(call.session(), true) ? role.name() : null,
        false);
  }

  private Reading reading(ColumnAnswers answers) {
    JdbcValuesMapping fixed = ColumnReaders.fixedMapping(call.producer(), call.session());
    SelectProfile profile = lookup != null ? lookup.choice().profile() : targets.get(0).source();
    readers = profile.readers(fixed != null ? fixed : ColumnReaders.mapping(call, answers));
    return readers.reading(call.session());
  }

  private static Consumer<String> notKept(@Nullable SelectLookup lookup) {
    return lookup == null ? reason -> {} : lookup.plan().shape().activity()::notKept;
  }
}
