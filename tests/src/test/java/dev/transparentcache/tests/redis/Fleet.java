package dev.transparentcache.tests.redis;

import static dev.transparentcache.tests.support.Background.await;

import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Lookup;
import dev.transparentcache.tests.support.Postgres;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Nodes on one database and one Redis. A new node has no history, so only revisions can serve it.
 */
final class Fleet implements AutoCloseable {
  /** The table of the paper on subspace revisions, with more columns. */
  static final String SONGS =
      """
      create table author (id int primary key, name text, country text);
      create table songs (song_id int, author_id int, title text collate "C", plays int not null default 0,
        note text, primary key (song_id, author_id));
      create index on songs (author_id);
      insert into author select n, 'author ' || n, 'c' || n % 2 from generate_series(1, 20) n;
      insert into songs values (3, 7, 'three', 30), (4, 7, 'four', 40), (7, 3, 'seven', 70), (20, 4, 'twenty', 5);
      """;

  static final String BY_AUTHOR = "select song_id, title from songs where author_id = ?1";

  final Database database = Postgres.newDatabase();
  private final String uri;
  private final List<App> nodes = new ArrayList<>();

  Fleet(String uri, String... schema) {
    this.uri = uri;
    database.execute(schema);
  }

  App node() {
    return node(builder -> {});
  }

  App node(Consumer<App.Builder> change) {
    App.Builder builder = App.on(database).sharingThrough(uri).option("reuse_rows", false);
    change.accept(builder);
    App node = builder.start();
    nodes.add(node);
    return node;
  }

  /** Runs a lookup that misses, and waits until Redis has its result. */
  static <L extends Lookup<L, ?, ?>> L publish(App node, L lookup) {
    long before = node.count(TierEvent.PUBLISHED);
    lookup.assertMiss();
    awaitPublished(node, before + 1);
    return lookup;
  }

  static void awaitPublished(App node, long count) {
    await(
        () -> "a result in Redis; " + node.cache().report(),
        () -> node.count(TierEvent.PUBLISHED) >= count);
  }

  static void awaitRedis(App node, boolean up) {
    await(
        () -> "Redis's state to change from " + node.sharedTier().state(),
        () -> node.sharedTier().up() == up);
  }

  @Override
  public void close() {
    nodes.forEach(App::close);
  }
}
