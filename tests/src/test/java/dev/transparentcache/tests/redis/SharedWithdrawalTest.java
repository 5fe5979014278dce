package dev.transparentcache.tests.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** What Redis holds from before a withdrawal is not served after the return to caching. */
class SharedWithdrawalTest extends OnRedis {
  private static final String JOINED =
      "select a.name, s.title from author a join songs s on s.author_id = a.id where a.id = ?1";

  @Test
  void writesThatWentUnloggedShowOnEveryNode() throws SQLException {
    fleet.database.execute(
        "insert into songs select n, 19, 'x', 0 from generate_series(101, 1000) n");
    App node = fleet.node(builder -> builder.option("unwatch_after", "2s"));
    Read calm = node.sql("select name from author where id = ?1", 1).cache();
    Read songs = Fleet.publish(node, node.sql(Fleet.BY_AUTHOR, 7));
    Read joined = Fleet.publish(node, node.sql(JOINED, 7));
    try (Connection writer = fleet.database.begin()) {
      Database.execute(writer, "update songs set plays = 1 where song_id = 20");
      Background.await(
          "the withdrawal",
          () -> {
            node.write("update songs set plays = plays + 1 where song_id > 100");
            songs.assertFresh();
            calm.assertFresh();
            return node.cache().health().status().contains("Withdrawn from public.songs");
          });
      Background.await(
          "the capture to stop",
          () ->
              calm.run().hit()
                  && fleet
                      .database
                      .value(
                          "select count(*) from transparent_cache.list_watched('songs') where"
                              + " pinned is not null")
                      .equals("0"));
      fleet.database.execute("update songs set title = 'unlogged' where song_id = 3");
      writer.commit();
    }
    node.catchUp();

    Supplier<List<String>> value = () -> node.cache().compute("v", () -> joined.run().rows());
    assertThat(value.get()).isEqualTo(joined.uncached());

    Background.await(
        () -> "a hit; " + node.cache().report(),
        () -> songs.assertFresh().hit() && joined.assertFresh().hit());
    App other = fleet.node();
    other.sql(Fleet.BY_AUTHOR, 7).cache();
    other.sql(JOINED, 7).cache();
    for (String write :
        List.of(
            "update songs set title = 'later' where song_id = 4",
            "update author set name = 'renamed' where id = 7")) {
      assertThat(value.get()).isSameAs(value.get());
      node.writeOutside(write);
      other.catchUp();
      assertThat(value.get()).isEqualTo(joined.uncached());
      other.sql(JOINED, 7).assertFresh();
      fleet.node().sql(JOINED, 7).assertFresh();
    }
  }
}
