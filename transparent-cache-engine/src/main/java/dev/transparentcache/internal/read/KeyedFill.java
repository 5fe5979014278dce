package dev.transparentcache.internal.read;

import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.Rebinding;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.BasisRunner;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.BoundRanges;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.IndexKeys;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowRecorder;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.TableWatch;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A miss with bloom signatures. Their keys, the probe and the select go in one round trip, as a
 * statement of the cache's own, so that a failure of the first cannot fail the application's.
 */
public record KeyedFill(ResultRows rows, Arguments arguments, List<Signature> signatures) {
  private record Question(Relation.Index index, IndexKeys.Range range) {}

  private record Answers(Map<Question, Optional<IndexKeys.RangeKeys>> keys, SessionProbe probe) {}

  /** Whether the plan has such signatures, and a run has shown how long its select takes. */
  public static boolean suits(WatchedPlan plan, Object[] values) {
    return plan.sendsKeysAlong()
        && plan.shape().activity().cost() > 0
        && !plan.plan().rules().mayRound(values);
  }

  /** Null if the select must run as it is. A failure leaves the connection as it was. */
  public static @Nullable KeyedFill run(
      Fill fill, WatchedPlan plan, RowsKey key, int pageSize, int rowsToPageEnd, Select select)
      throws SQLException {
    List<Question> questions = questions(plan, key.values(), rowsToPageEnd);
    if (questions.isEmpty() || fill.connection().link().streamsRows() || !fill.mayAskForKeys()) {
      return null;
    }
    RowRecorder recorder =
        new RowRecorder(columns -> key.reading(), Long.MAX_VALUE, plan.plan().page(), pageSize);
    Answers answers;
    long start = Ticks.now();
    try {
      answers = send(questions, plan, key.values(), fill.connection().link(), select, recorder);
      recorder.requireWhole();
      select.rehearse(recorder.rows());
    } catch (SQLException | RuntimeException e) {
      plan.sendKeysApart();
      plan.shape().activity().notKept(Setbacks.reason(e, fill.connection()));
      return null;
    }
    // The keys are the cache's cost, and what the select took alone is known.
    plan.noteSpent(Math.max(Ticks.now() - start - plan.shape().activity().meanCost(), 0));
    List<Signature> signatures =
        fill.withKeys(
            plan,
            plan.predicateSignatures(),
            key.values(),
            rowsToPageEnd,
            (index, range) ->
                Objects.requireNonNull(answers.keys().get(new Question(index, range))));
    fill.verify(fill.connection().noteProbe(answers.probe()));
    plan.requireUnshadowed(fill.connection());
    return new KeyedFill(
        recorder.rows(), new Arguments(key.values(), recorder.pageEnd()), signatures);
  }

  /** In the order in which the fill takes them, since it keeps the snapshot of the first. */
  private static List<Question> questions(WatchedPlan plan, Object[] values, int rowsToPageEnd) {
    List<Question> questions = new ArrayList<>();
    for (TableWatch watch : plan.plan().watches()) {
      IndexRange range = watch.range();
      if (range != null) {
        BoundRanges.bind(range, new Arguments(values, List.of()), rowsToPageEnd)
            .forEach(bound -> questions.add(new Question(range.index(), bound)));
      }
    }
    return questions;
  }

  private static Answers send(
      List<Question> questions,
      WatchedPlan plan,
      Object[] bound,
      Link link,
      Select select,
      RowRecorder recorder)
      throws SQLException {
    List<@Nullable Object> values = new ArrayList<>();
    questions.forEach(
        question -> values.addAll(IndexKeys.values(question.index(), question.range())));
    Arrays.stream(bound).map(Rebinding::of).forEach(values::add);
    Page page = plan.plan().page();
    select.sending(plan.shape().sql());
    return link.selectSeveral(
        (IndexKeys.IN_RANGE + ";").repeat(questions.size())
            + SessionProbe.SQL
            + ";"
            + (page == null ? plan.shape().sql() : page.sql()),
        BasisRunner.patience(plan.shape().activity().cost(), select.timeout()),
        results -> {
          Map<Question, Optional<IndexKeys.RangeKeys>> keys = new HashMap<>();
          for (int i = 0; i < questions.size(); i++) {
            keys.putIfAbsent(questions.get(i), IndexKeys.read(results.get(i)));
          }
          recorder.copyAll(results.get(questions.size() + 1));
          return new Answers(keys, SessionProbe.read(results.get(questions.size())));
        },
        values);
  }
}
