package dev.transparentcache.internal.redis.revisions;

import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.Conditions;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.redis.codec.Realm;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What one lookup asks of one table's revisions, and what the answer proves. */
public final class Question {
  private static final int MAX_FIELDS = 1024;

  private final TableId table;
  private final Realm realm;
  private final Map<Signature, List<Subspace>> subspaces = new LinkedHashMap<>();
  private final Map<Subspace, List<String>> fieldsOf = new HashMap<>();

  // Each with its place among those asked for.
  private final Map<Axis, Integer> axes = new LinkedHashMap<>();
  private final Map<String, Integer> fields = new LinkedHashMap<>();

  private Question(TableId table, Realm realm) {
    this.table = table;
    this.realm = realm;
    // It answers for an axis that is not kept, or not for long enough.
    ask(Subspace.WHOLE);
  }

  /** One for each table. */
  public static List<Question> about(List<Signature> signatures, Object[] values, Realm realm) {
    Map<TableId, Question> questions = new LinkedHashMap<>();
    for (Signature signature : signatures) {
      questions
          .computeIfAbsent(
              TableId.of(signature.watch().template().table()), table -> new Question(table, realm))
          .add(signature, new Arguments(values, List.of()));
    }
    return List.copyOf(questions.values());
  }

  public TableId table() {
    return table;
  }

  public List<String> axes() {
    return axes.keySet().stream().map(Axis::toString).toList();
  }

  public List<String> fields() {
    return List.copyOf(fields.keySet());
  }

  /**
   * For each signature, a snapshot up to which nothing that it watches has changed since the
   * result.
   *
   * @param answer the cursor, the floor of each axis, and the revision in each field
   */
  public Map<Signature, Snapshot> provenUpTo(List<@Nullable String> answer, Snapshot result) {
    Snapshot cursor = Checked.snapshot(answer.get(0));
    Map<Signature, Snapshot> proven = new HashMap<>();
    subspaces.forEach(
        (signature, own) -> {
          BitSet reads = signature.watch().template().reads();
          boolean unchanged =
              isUnchanged(Subspace.WHOLE, reads, answer, result)
                  || own.stream()
                      .allMatch(subspace -> isUnchanged(subspace, reads, answer, result));
          proven.put(
              signature, cursor != null && unchanged && cursor.covers(result) ? cursor : result);
        });
    return proven;
  }

  /** Whether any part of the answer fails its checksum. */
  public static boolean isDamaged(List<@Nullable String> answer) {
    return answer.stream().anyMatch(part -> part != null && Checked.text(part) == null);
  }

  private boolean isUnchanged(
      Subspace subspace, BitSet reads, List<@Nullable String> answer, Snapshot result) {
    Snapshot floor =
        Checked.snapshot(answer.get(1 + Objects.requireNonNull(axes.get(subspace.axis()))));
    return floor != null
        && result.covers(floor)
        && Objects.requireNonNull(fieldsOf.get(subspace)).stream()
            .map(
                field ->
                    Revision.parse(
                        answer.get(1 + axes.size() + Objects.requireNonNull(fields.get(field)))))
            .allMatch(revision -> revision != null && revision.isSeenBy(result, reads));
  }

  private void add(Signature signature, Arguments arguments) {
    List<Subspace> covering =
        Subspace.covering(Conditions.bind(signature.watch().predicate(), arguments));
    // Even a condition that no row matches is no proof against a change to the whole table.
    if (covering.isEmpty()
        || fields.size() + covering.stream().mapToInt(each -> 1 << each.values().size()).sum()
            > MAX_FIELDS) {
      covering = List.of(Subspace.WHOLE);
    }
    subspaces.put(signature, covering);
    covering.forEach(this::ask);
  }

  private void ask(Subspace subspace) {
    axes.putIfAbsent(subspace.axis(), axes.size());
    fieldsOf
        .computeIfAbsent(subspace, own -> own.fields(realm))
        .forEach(field -> fields.putIfAbsent(field, fields.size()));
  }
}
