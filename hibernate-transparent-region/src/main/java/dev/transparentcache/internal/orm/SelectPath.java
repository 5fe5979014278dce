package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.ObservedStatement;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.report.Logging;
import java.util.List;
import org.hibernate.CacheMode;
import org.hibernate.loader.ast.spi.CascadingFetchProfile;
import org.jspecify.annotations.Nullable;

/** The way of every select: a hit is replayed, and anything else runs and may fill. */
final class SelectPath {
  private final Choices choices;
  private final SelectLookup.Parts lookups;
  private final EntitySeeds seeds;
  private final Miss.Parts misses;

  SelectPath(Choices choices, SelectLookup.Parts lookups, EntitySeeds seeds, Miss.Parts misses) {
    this.choices = choices;
    this.lookups = lookups;
    this.seeds = seeds;
    this.misses = misses;
  }

  @Nullable Object run(SelectCall call, SessionState state) throws Throwable {
    state.enterSelect(call.isQuery() && Boolean.FALSE.equals(call.options().isReadOnly()));
    SelectLookup lookup = null;
    try {
      Verdict verdict = choose(call, state);
      if (verdict instanceof Choice choice) {
        lookup = SelectLookup.run(lookups, call, state, choice);
      } else {
        pass(call.sql(), (Verdict.Unchosen) verdict);
      }
      boolean hit = lookup != null && lookup.isHit();
      RegionStatistics statistics = RegionStatistics.of(call.session());
      if (statistics != null) {
        statistics.selectBegins(hit);
      }
      try {
        return lookup != null && hit
            ? lookup.replay(misses.roles())
            : fromDatabase(call, state, lookup);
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
    }
  }

  /** Counts a select that is not looked up. */
  void pass(String sql, Verdict.Unchosen why) {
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

  private @Nullable Object fromDatabase(
      SelectCall call, SessionState state, @Nullable SelectLookup lookup) throws Throwable {
    try {
      CacheMode mode = choices.mode(call);
      List<EntitySeeds.Target> targets =
          mode.isPutEnabled() ? seeds.expectedOf(call, state, mode) : List.of();
      KeptMiss kept = lookup == null ? null : KeptMiss.attempt(misses, call, state, lookup);
      if (kept != null) {
        return kept.replayAndPublish(misses.roles(), targets);
      }
      Miss miss =
          lookup == null && targets.isEmpty()
              ? null
              : Miss.prepare(misses, call, state, lookup, targets);
      Object result =
          VersionedCalls.execute(
              call.withoutHint(),
              (context, sql) -> {
                Link.Preparation usual = () -> call.creator().createStatement(context, sql);
                return ObservedStatement.forReading(
                    miss == null ? usual.prepare() : miss.select().prepareBy(usual));
              });
      if (miss != null) {
        miss.publish(result);
      }
      return result;
    } finally {
      state.sawDatabase();
      if (call.cascade() == CascadingFetchProfile.REFRESH) {
        // The application may know of a change before the log has told.
        lookups.gate().distrust();
      }
    }
  }
}
