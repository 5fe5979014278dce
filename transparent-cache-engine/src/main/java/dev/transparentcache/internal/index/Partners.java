package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.postgres.JointRows;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Template;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows that join steps have found, kept from one drain to the next until the log says that they
 * have changed. It must see every batch, and only one drain may use it at a time.
 */
public final class Partners {
  private static final long MAX_BYTES = 4 << 20;
  private static final int KEY_BYTES = 150;

  private final Map<Question, Map<List<Object>, List<Image>>> known = new HashMap<>();

  private final Map<Question, JointRows> sources = new HashMap<>();

  /** Of all that was added since it was last empty. */
  private long bytes;

  private record Question(Relation table, List<Attribute> keyColumns, List<Attribute> wanted) {
    static Question of(Template.Step step) {
      return new Question(step.table(), step.keyColumns(), step.wanted());
    }

    BitSet columns() {
      BitSet columns = new BitSet();
      Stream.concat(keyColumns.stream(), wanted.stream())
          .forEach(column -> columns.set(column.number()));
      return columns;
    }
  }

  public void clear() {
    known.clear();
    bytes = 0;
  }

  /** Call it before anything is looked up for the batch. */
  void forget(Map<Long, List<Change>> batch) {
    sources.keySet().removeIf(question -> !question.table().isCurrent());
    known
        .entrySet()
        .removeIf(
            answers ->
                !answers.getKey().table().isCurrent()
                    || !forget(
                        answers.getKey(),
                        answers.getValue(),
                        batch.getOrDefault(answers.getKey().table().oid(), List.of())));
  }

  JointRows source(Template.Step step) {
    return sources.computeIfAbsent(
        Question.of(step),
        question -> new JointRows(step.table(), step.keyColumns(), step.wanted()));
  }

  /** Every version of the rows with the key since the last drain, or null if they are not known. */
  @Nullable List<Image> find(Template.Step step, List<Object> key) {
    return known.getOrDefault(Question.of(step), Map.of()).get(key);
  }

  void add(Template.Step step, List<Object> key, List<Image> rows) {
    long more = KEY_BYTES + rows.stream().mapToLong(Image::bytes).sum();
    if (bytes + more > MAX_BYTES) {
      clear();
    }
    bytes += more;
    known.computeIfAbsent(Question.of(step), question -> new HashMap<>()).put(key, rows);
  }

  /** Returns false if the changes do not say which keys they touched. */
  private static boolean forget(
      Question question, Map<List<Object>, List<Image>> answers, List<Change> changes) {
    BitSet columns = question.columns();
    for (Change change : changes) {
      if (!change.describesRowOf(question.table())) {
        return false;
      }
      for (Image row : change.touches(columns) ? change.images() : List.<Image>of()) {
        List<Object> key = JoinExpansion.key(row, question.keyColumns());
        if (key.contains(Values.Special.UNKNOWN)) {
          return false;
        }
        answers.remove(key);
      }
    }
    return true;
  }
}
