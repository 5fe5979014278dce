package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.computed.Recording;
import dev.transparentcache.internal.groups.Groups;
import dev.transparentcache.internal.jdbc.ObservedStatement;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.rows.ResultRows;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.CacheMode;
import org.hibernate.loader.ast.spi.CascadingFetchProfile;
import org.jspecify.annotations.Nullable;

/** The way of every select: a hit is replayed, and anything else runs and may fill. */
final class SelectPath {
  private final Choices choices;
  private final SelectLookup.Parts lookups;
  private final EntitySeeds seeds;
  private final Miss.Parts misses;
  private final SelectReads reads;
  private final Groups<SelectCall> groups;

  SelectPath(
      Choices choices,
      SelectLookup.Parts lookups,
      EntitySeeds seeds,
      Miss.Parts misses,
      SelectReads reads) {
    this.reads = reads;
    this.choices = choices;
    this.lookups = lookups;
    this.seeds = seeds;
    this.misses = misses;
    this.groups = new Groups<>(misses.fills());
  }

  @Nullable Object run(SelectCall call, SessionState state) throws Throwable {
    state.enterSelect(call.isQuery() && Boolean.FALSE.equals(call.options().isReadOnly()));
    SelectLookup lookup = null;
    boolean succeeded = false;
    try {
      Verdict verdict = choose(call, state);
      if (verdict instanceof Choice choice) {
        lookup = SelectLookup.run(lookups, call, state, choice);
      } else {
        pass(call.sql(), (Verdict.Unchosen) verdict);
      }
      boolean hit = lookup != null && lookup.isHit();
      if (lookup != null && state.isTrailOpen()) {
        trace(call, state, lookup);
      }
      RegionStatistics statistics = RegionStatistics.of(call.session());
      if (statistics != null) {
        statistics.selectBegins(hit);
      }
      try {
        Object result =
            lookup != null && hit
                ? lookup.replay(misses.roles())
                : fromDatabase(call, state, lookup);
        succeeded = true;
        return result;
      } finally {
        if (statistics != null) {
          statistics.selectEnds();
        }
      }
    } finally {
      state.leaveSelect();
      if (lookup != null) {
        lookup.close();
      }
      noteReads(call.sql(), state, succeeded ? lookup : null);
    }
  }

  /** A select whose rows are read after it has returned. */
  void passStreamed(String sql, SessionState state) {
    pass(sql, Verdict.Unchosen.STREAMED);
    noteReads(sql, state, null);
  }

  private void noteReads(String sql, SessionState state, @Nullable SelectLookup lookup) {
    try {
      if (Recording.isInUse()) {
        reads.note(sql, state, lookup);
      }
    } catch (RuntimeException | LinkageError e) {
      Recording.refuseCurrent(Faults.reasonFor("recording a select", e));
      state.holdings().selectEnded(null);
    }
  }

  /** Counts a select that is not looked up. */
  private void pass(String sql, Verdict.Unchosen why) {
    lookups.shapes().of(sql).activity().passed(why.reason());
  }

  private Verdict choose(SelectCall call, SessionState state) {
    try {
      return choices.choose(call, state);
    } catch (RuntimeException | LinkageError e) {
      Logging.fault("choosing what to cache", e);
      return Verdict.Unchosen.FAULT;
    }
  }

  private void trace(SelectCall call, SessionState state, SelectLookup lookup) {
    Faults.contain(
        "learning a group",
        reason -> {},
        () -> {
          FollowingLoad load = FollowingLoad.of(call, lookup, misses.roles());
          if (load != null) {
            state.trail().noteLoad(load, lookup.values()[0], !lookup.isHit());
          }
          return null;
        });
  }

  private @Nullable Object fromDatabase(
      SelectCall call, SessionState state, @Nullable SelectLookup lookup) throws Throwable {
    GroupWatch group =
        lookup != null && misses.fills().reusesRows()
            ? GroupWatch.begin(groups, call, state, lookup)
            : null;
    Consumer<ResultRows> beforeReplay =
        rows -> {
          // The loads within the replay must be no older than these rows.
          state.sawDatabase();
          if (group != null) {
            group.fetchFor(rows);
          }
        };
    try {
      Borrowing borrowing = lookup == null ? null : lookup.borrowing();
      ResultRows completed = borrowing == null ? null : borrowing.withRemainder();
      if (lookup != null && borrowing != null && completed != null) {
        beforeReplay.accept(completed);
        Object result = lookup.replay(completed);
        borrowing.publish(completed, result, misses.roles());
        return result;
      }
      CacheMode mode = choices.mode(call);
      List<EntitySeeds.Target> targets =
          mode.isPutEnabled() ? seeds.expectedOf(call, state, mode) : List.of();
      OwnRun own = lookup == null ? null : OwnRun.attempt(misses, call, state, lookup);
      if (own != null) {
        beforeReplay.accept(own.rows());
        return own.replayAndPublish(misses.roles(), targets);
      }
      return execute(
          call,
          lookup == null && targets.isEmpty()
              ? null
              : Miss.prepare(misses, call, state, lookup, targets),
          group);
    } finally {
      if (group != null) {
        group.end();
      }
      state.sawDatabase();
      if (call.cascade() == CascadingFetchProfile.REFRESH) {
        // The application may know of a change before the log has told.
        lookups.gate().distrust();
      }
    }
  }

  private static @Nullable Object execute(
      SelectCall call, @Nullable Miss miss, @Nullable GroupWatch group) throws Throwable {
    if (miss != null && group != null && group.hasGroup() && !call.streamsRows()) {
      miss.readAhead(group::fetchFor);
    }
    Object result =
        VersionedCalls.execute(
            call.withoutHint(),
            (context, sql) -> {
              Link.Preparer usual = text -> call.creator().createStatement(context, text);
              return ObservedStatement.forReading(
                  miss == null ? usual.prepare(sql) : miss.select().prepareBy(usual, sql));
            });
    if (miss != null) {
      miss.publish(result);
      if (group != null) {
        group.fetchFor(miss.rows());
      }
    }
    return result;
  }
}
