package dev.transparentcache.demo.race;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.hibernate.stat.Statistics;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;

/**
 * Gives the contenders the same visits, a round at a time and in turns, so that they do not compete
 * for the processor. They start from the same data and make the same writes in the same order. The
 * page that the uncached one returns is therefore the true one, and any other is stale.
 */
final class Race implements AutoCloseable {
  private static final int VISITS_PER_ROUND = 400;

  private final Map<Provider, Contender> contenders = new EnumMap<>(Provider.class);
  private final Traffic traffic;
  private int rounds;

  /**
   * One contender's round, by Hibernate's statistics and the clock.
   *
   * @param hits how many fewer selects its pages sent than the uncached ones
   * @param queries how many those sent
   */
  record Score(int visits, double seconds, long hits, long queries, long staleReads) {}

  private record Turn(List<Object> pages, double seconds, long selects) {}

  Race(Rules rules, JdbcConnectionDetails database) {
    traffic = new Traffic(rules);
    try {
      for (Provider provider : Provider.values()) {
        contenders.put(provider, new Contender(provider, rules, database));
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  Map<Provider, Score> round() {
    List<Traffic.Visit> visits = traffic.next(VISITS_PER_ROUND);
    List<Map.Entry<Provider, Contender>> order = new ArrayList<>(Map.copyOf(contenders).entrySet());
    // Whoever goes first warms the code up for the others.
    Collections.rotate(order, rounds++);
    Map<Provider, Turn> turns = new EnumMap<>(Provider.class);
    order.forEach(next -> turns.put(next.getKey(), take(next.getValue(), visits)));

    Turn uncached = Objects.requireNonNull(turns.get(Provider.NONE));
    List<Object> truth = uncached.pages();
    Map<Provider, Score> scores = new EnumMap<>(Provider.class);
    turns.forEach(
        (provider, turn) -> {
          long stale =
              IntStream.range(0, truth.size())
                  .filter(i -> !truth.get(i).equals(turn.pages().get(i)))
                  .count();
          scores.put(
              provider,
              new Score(
                  visits.size(),
                  turn.seconds(),
                  Math.max(0, uncached.selects() - turn.selects()),
                  uncached.selects(),
                  stale));
        });
    return scores;
  }

  @Override
  public void close() {
    contenders.values().forEach(Contender::close);
  }

  private static Turn take(Contender shop, List<Traffic.Visit> visits) {
    List<Object> pages = new ArrayList<>(visits.size());
    Statistics statistics = shop.statistics();
    long selects = 0;
    long start = System.nanoTime();
    for (Traffic.Visit visit : visits) {
      if (visit instanceof Traffic.Read read) {
        long before = statistics.getPrepareStatementCount();
        pages.add(read.page().apply(shop.catalog()));
        selects += statistics.getPrepareStatementCount() - before;
      } else if (visit instanceof Traffic.Write write) {
        write.action().accept(shop);
      }
    }
    return new Turn(pages, (System.nanoTime() - start) / 1e9, selects);
  }
}
