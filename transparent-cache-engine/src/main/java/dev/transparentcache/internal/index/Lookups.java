package dev.transparentcache.internal.index;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.postgres.IndexKeys;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Template;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The questions that one drain puts to the database. Each distinct one is asked once. Past a time
 * and a size of answers none is asked, which only widens.
 */
final class Lookups {
  private static final long MAX_TIME = Ticks.ofMillis(1000);
  private static final long MAX_BYTES = 8 << 20;
  private static final int NEIGHBOUR_BYTES = 128;

  private final long deadline = Ticks.now() + MAX_TIME;
  private long bytes;
  private final Link link;
  private final Cursor since;
  private final Map<List<Object>, Optional<List<Image>>> joins = new HashMap<>();
  private final Map<List<Object>, Optional<List<IndexKeys.Placed>>> neighbours = new HashMap<>();

  private final Partners partners;

  Lookups(Link link, Cursor since, Partners partners) {
    this.partners = partners;
    this.link = link;
    this.since = since;
  }

  Optional<List<Image>> jointRows(Template.Step step, Set<List<String>> keys) throws SQLException {
    List<Object> question = List.of(step.table(), step.keyColumns(), step.wanted(), keys);
    Optional<List<Image>> answer = joins.get(question);
    if (answer == null) {
      answer = isSpent() ? Optional.empty() : partners.source(step).fetch(link, since, keys);
      bytes += answer.orElse(List.of()).stream().mapToLong(Image::bytes).sum();
      joins.put(question, answer);
    }
    return answer;
  }

  Optional<List<IndexKeys.Placed>> neighbours(Relation table, Relation.Index index, int depth)
      throws SQLException {
    List<Object> question = List.of(table, index.oid(), depth);
    Optional<List<IndexKeys.Placed>> answer = neighbours.get(question);
    if (answer == null) {
      answer =
          isSpent() ? Optional.empty() : IndexKeys.neighbours(link, since, table, index, depth);
      bytes +=
          answer.orElse(List.of()).stream()
              .mapToLong(
                  placed ->
                      placed.change().bytes()
                          + (long) NEIGHBOUR_BYTES * placed.neighbours().count())
              .sum();
      neighbours.put(question, answer);
    }
    return answer;
  }

  Partners partners() {
    return partners;
  }

  private boolean isSpent() {
    return bytes > MAX_BYTES || Ticks.now() > deadline;
  }
}
