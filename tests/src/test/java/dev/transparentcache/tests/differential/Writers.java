package dev.transparentcache.tests.differential;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import jakarta.persistence.PersistenceException;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Threads that commit while the caller reads. What that leaves in the cache is checked afterwards.
 */
final class Writers {
  private static final int THREADS = 3;
  private static final int TRANSACTIONS = 4;

  private Writers() {}

  /** Each thread gets its own source of transactions. */
  static void during(App app, Supplier<Supplier<String[]>> sources, Runnable reading) {
    List<Background<Void>> writers =
        Stream.generate(sources)
            .limit(THREADS)
            .map(
                own ->
                    Background.run(
                        () ->
                            Stream.generate(own)
                                .limit(TRANSACTIONS)
                                .forEach(statements -> writeUnlessInConflict(app, statements))))
            .toList();
    do {
      reading.run();
    } while (!writers.stream().allMatch(Background::isDone));
    writers.forEach(Background::join);
  }

  static String sqlState(Throwable failure) {
    return failure == null
        ? ""
        : failure instanceof SQLException e ? e.getSQLState() : sqlState(failure.getCause());
  }

  private static void writeUnlessInConflict(App app, String[] statements) {
    try {
      app.write(
          Stream.concat(Stream.of("set local lock_timeout = 50"), Stream.of(statements))
              .toArray(String[]::new));
    } catch (PersistenceException e) {
      if (!Set.of("55P03", "40P01", "23505", "23503").contains(sqlState(e))) {
        throw e;
      }
    }
  }
}
