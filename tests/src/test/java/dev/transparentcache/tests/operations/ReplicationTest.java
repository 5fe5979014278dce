package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real subscriber, under a publication of all tables. */
class ReplicationTest {
  @Test
  void replicationGoesOnAndACacheOnTheSubscriberFollowsIt(@TempDir Path directory)
      throws Exception {
    try (Server server = new Server(directory)) {
      Database source = server.newDatabase();
      Database copy = server.newDatabase();
      source.executeAs(Database.SUPERUSER, "alter system set wal_level = logical");
      server.restart();
      source.execute(Shop.SCHEMA);
      copy.execute(Shop.SCHEMA, "truncate item");
      source.executeAs(
          Database.SUPERUSER,
          "create publication everything for all tables",
          "select pg_create_logical_replication_slot('copy', 'pgoutput')");
      copy.executeAs(
          Database.SUPERUSER,
          "create subscription copy connection 'host=127.0.0.1 user=postgres port=%d dbname=%s' publication everything with (create_slot = false)"
              .formatted(source.port(), source.name()));
      awaitCopy(source, copy);

      try (App publisher = App.on(source).start()) {
        Shop.shelf(publisher, 1).follows(Shop.RAISE, "delete from item where id = 2");
        source.execute(
            "select transparent_cache.unwatch_table('item'), transparent_cache.trim_log()",
            publisher.cache().installSql(Database.OWNER),
            Shop.RAISE);
        awaitCopy(source, copy);
        assertThat(source.value("select string_agg(tablename, ',') from pg_publication_tables"))
            .isEqualTo("item");

        try (App subscriber = App.on(copy).start()) {
          Read shelf = Shop.shelf(subscriber, 1);
          for (String write :
              List.of(
                  Shop.RAISE,
                  "insert into item values (4, 1, 40)",
                  "delete from item where id = 1",
                  "truncate item")) {
            shelf.follows(
                write,
                () -> {
                  source.execute(write);
                  awaitCopy(source, copy);
                  outlastStaleness();
                });
          }
        }
        publisher.cache().uninstall();
        source.execute("insert into item values (5, 1, 50)");
        awaitCopy(source, copy);
      }
    }
  }

  private static void awaitCopy(Database source, Database copy) {
    String rows = "select concat(string_agg(item::text, '' order by id)) from item";
    Background.await("the subscriber", () -> copy.value(rows).equals(source.value(rows)));
  }
}
