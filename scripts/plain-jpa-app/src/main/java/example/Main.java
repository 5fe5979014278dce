package example;

import dev.transparentcache.hibernate.TransparentCache;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;

public final class Main {
  private Main() {}

  public static void main(String[] arguments) throws IOException, SQLException {
    try (EmbeddedPostgres postgres =
            EmbeddedPostgres.builder()
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setPGStartupWait(Duration.ofMinutes(1))
                .start();
        EntityManagerFactory factory =
            Persistence.createEntityManagerFactory(
                "books",
                Map.of("jakarta.persistence.jdbc.url", postgres.getJdbcUrl("postgres", "postgres")));
        Connection outside = postgres.getPostgresDatabase().getConnection();
        Statement statement = outside.createStatement()) {
      factory.runInTransaction(manager -> manager.persist(new Book("Emma", "novel")));
      expect(factory, "first run", "miss [Emma]");
      expect(factory, "second run", "hit [Emma]");

      factory.runInTransaction(manager -> manager.persist(new Book("Walden", "essay")));
      expect(factory, "after adding an essay", "hit [Emma]");

      factory.runInTransaction(manager -> manager.persist(new Book("Kim", "novel")));
      expect(factory, "after adding a novel", "miss [Emma, Kim]");
      expect(factory, "once more", "hit [Emma, Kim]");

      statement.execute("delete from book where title = 'Emma'");
      TransparentCache.of(factory).awaitCommits(Duration.ofSeconds(30));
      expect(factory, "after a delete by plain JDBC", "miss [Kim]");
    }
  }

  private static void expect(EntityManagerFactory factory, String step, String expected) {
    TransparentCache cache = TransparentCache.of(factory);
    long hits = cache.health().counts().hits();
    List<String> novels = novels(factory);
    String outcome = (cache.health().counts().hits() > hits ? "hit " : "miss ") + novels;
    System.out.println(step + ": " + outcome);
    if (!outcome.equals(expected)) {
      throw new AssertionError("Expected " + expected + "; the shapes are " + cache.shapes());
    }
  }

  private static List<String> novels(EntityManagerFactory factory) {
    try (EntityManager manager = factory.createEntityManager()) {
      return manager
          .createQuery("select title from Book where genre = :genre order by title", String.class)
          .setParameter("genre", "novel")
          .setHint("org.hibernate.cacheable", true)
          .getResultList();
    }
  }
}
