package dev.transparentcache.tests.redis;

import static dev.transparentcache.tests.redis.Fleet.BY_AUTHOR;
import static dev.transparentcache.tests.redis.Fleet.publish;
import static dev.transparentcache.tests.support.Background.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.concurrent.atomic.AtomicReference;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;

/** What passes between running nodes, and that the promise holds for it. */
class SharingTest extends OnRedis {
  private static final String TOP =
      "select a.name, sum(s.plays) from songs s join author a on a.id = s.author_id where a.country"
          + " = ?1 and s.title ~ '.' group by a.id, a.name order by 2 desc, a.id limit 3";

  @Entity(name = "Author")
  @jakarta.persistence.Table(name = "author")
  static class Author {
    @Id int id;
    String name;

    @Override
    public String toString() {
      return id + name;
    }
  }

  private static void withAuthors(App.Builder builder) {
    builder
        .entities(Author.class)
        .set("hibernate.hbm2ddl.auto", "none")
        .option("cache_all_queries", true);
  }

  private static Load author(App node, int id) {
    return Load.find(node, Author.class, id);
  }

  @Test
  void aSharedResultIsAnOrdinaryEntryFromThenOn() {
    App one = fleet.node(SharingTest::withAuthors);
    App other = fleet.node(SharingTest::withAuthors);
    publish(one, author(one, 7));
    publish(one, one.hql("from Author order by id").page(1, 3));
    author(other, 7)
        .assertShared()
        .survives("update author set country = 'x'")
        .follows("update author set name = 'new' where id = 7");
    other
        .hql("from Author order by id")
        .page(1, 3)
        .assertShared()
        .survives("update author set name = 'beyond' where id = 9")
        .follows("delete from author where id = 1");
    assertThat(other.cache().report())
        .contains("Redis is up", "Redis: 2 hit", "Taken from Redis (1)");
  }

  @Test
  void aNodesOwnLogCoversWhatRedisHasNotReached() {
    App one = fleet.node();
    App other = fleet.node();
    publish(one, one.sql(BY_AUTHOR, 7));
    publish(one, one.sql(BY_AUTHOR, 3));
    keepRedisBehind();
    other.write("update songs set title = 'mine' where song_id = 3");
    other.catchUp();
    other.sql(BY_AUTHOR, 7).assertMiss();
    other.sql(BY_AUTHOR, 3).assertShared();
  }

  @Test
  void aCommitThatNoDrainHasReadYetEndsItToo() {
    App one = fleet.node();
    App other = fleet.node(builder -> builder.option("max_staleness", 0));
    publish(one, one.sql(BY_AUTHOR, 7));
    publish(one, one.sql(BY_AUTHOR, 3));
    other.sql(BY_AUTHOR, 3).assertShared();
    fleet.database.execute("update songs set title = 'new' where song_id = 3");
    other.sql(BY_AUTHOR, 7).assertMiss();
  }

  @Test
  void aNodesHistoryIsFinerThanTheRevisions() {
    String range = "select title from songs where song_id < 10";
    App one = fleet.node();
    App other = fleet.node();
    publish(one, one.sql(range));
    other.writeOutside("insert into songs values (99, 9)");
    await("a move", () -> one.count(TierEvent.MOVED) + other.count(TierEvent.MOVED) > 0);
    other.sql(range).assertShared();
  }

  @Test
  void aRunningNodeHandsOverWhatRevisionsCannotProve() {
    String range = "select title from songs where song_id < 10";
    App one = fleet.node();
    publish(one, one.sql(range)).survives("insert into songs values (99, 9)");
    App late = fleet.node();
    await("the handover", () -> one.count(TierEvent.HANDED_OVER) == 1);
    late.sql(range).assertShared().survives("insert into songs values (98, 9)");
    one.close();
    redis.call("FLUSHALL");
    late.close();
    fleet.node().sql(range).assertShared();
  }

  @Test
  void aResultThatDiedBeforeItWasPublishedIsNot() {
    StatementPauses pauses = new StatementPauses();
    App one = fleet.node(builder -> builder.wrapDataSource(pauses::wrap));
    publish(one, one.sql(BY_AUTHOR, 3));
    try (StatementPauses.Pause feed = pauses.holdFeed(one)) {
      one.sql(BY_AUTHOR, 7).assertMiss();
      fleet.database.execute("update songs set title = 'new' where song_id = 3");
    }
    publish(one, one.sql(BY_AUTHOR, 4));
    fleet.node().sql(BY_AUTHOR, 7).assertMiss();
  }

  @Test
  void rowsOfAPartitionThatWasAttachedForAWhileAreNotPublished() {
    String all = "select id from parted where id > ?1";
    fleet.database.execute(
        "create table parted (id int) partition by list (id); create table one partition of parted"
            + " for values in (1);create table two (id int); insert into two values (2)");
    StatementPauses pauses = new StatementPauses();
    App one = fleet.node(builder -> builder.wrapDataSource(pauses::wrap));
    publish(one, one.sql(all, 5));
    one.sql(all, 5).assertHit();
    try (StatementPauses.Pause feed = pauses.holdFeed(one)) {
      fleet.database.execute("alter table parted attach partition two for values in (2)");
      assertThat(one.sql(all, 0).run().rows()).hasSize(1);
      long pings = pings();
      await("a whole round of the background thread", () -> pings() > pings + 1);
    }
    one.close();
    assertThat(redis.keys("result")).hasSize(1);
  }

  @Test
  void aTransactionSeesItsOwnWritesAndPublishesNone() {
    App one = fleet.node();
    App other = fleet.node();
    publish(one, one.sql(BY_AUTHOR, 7));
    other.sql(BY_AUTHOR, 4).cache();
    try (Session session = other.factory().openSession()) {
      session.beginTransaction();
      App.execute(session, "update songs set title = 'uncommitted'");
      assertThat(other.sql(BY_AUTHOR, 7).run(session).rows())
          .allMatch(row -> row.contains("uncommitted"));
      other.sql(BY_AUTHOR, 3).run(session);
      session.getTransaction().rollback();
    }
    other.sql(BY_AUTHOR, 7).assertShared();
    other.close();
    one.sql(BY_AUTHOR, 3).assertMiss();
  }

  @Test
  void aChangedDefinitionEndsWhatIsInRedis() {
    fleet.database.execute("create view listed as select song_id from songs where author_id = 7");
    App one = fleet.node();
    publish(one, one.sql("select * from listed"));
    fleet.node().sql("select * from listed").assertShared();
    fleet.database.execute(
        "create or replace view listed as select song_id from songs where author_id = 3");
    fleet.node().sql("select * from listed").assertMiss();
  }

  @Test
  void anEvictionIsNotUndoneFromRedis() {
    App one = fleet.node(SharingTest::withAuthors);
    App other = fleet.node(SharingTest::withAuthors);
    publish(one, author(one, 7));
    author(other, 7).assertShared();
    other.factory().getCache().evict(Author.class, 7);
    author(other, 7).assertMiss();
  }

  @Test
  void keptResultsGoOnBeingKeptAndOneRepairServesAll() {
    String totals =
        "select author_id, count(*), avg(plays), max(title) from songs group by 1 order by 1";
    App one = fleet.node(builder -> builder.option("keep_current", "always"));
    App other = fleet.node(builder -> builder.option("keep_current", "always"));
    // A native query's first entry only tells its columns, and is an ordinary one.
    one.sql(TOP, "none").run();
    one.sql(totals).run();
    one.writeOutside("update songs set plays = plays + 1");
    one.sql(totals).ordered().cache();
    one.sql(TOP, "c1").ordered().cache();
    publish(one, one.sql(BY_AUTHOR, 1));
    other
        .sql(totals)
        .ordered()
        .assertShared()
        .isPatchedBy("insert into songs values (5, 7, 'five', 1)");
    Read top = other.sql(TOP, "c1").ordered();
    top.assertFresh();

    other.writeOutside("update songs set plays = 900 where song_id = 7");
    one.catchUp();
    long repairs = one.repairs();
    one.sql(TOP, "c1").ordered().assertHit();
    assertThat(one.repairs()).isGreaterThan(repairs);
    publish(one, one.sql(BY_AUTHOR, 2));
    top.assertShared().isRepairedBy("update songs set plays = 1000 where song_id = 3");
  }

  @Test
  void aDearSelectRunsOnOneNode() {
    StatementPauses pauses = new StatementPauses();
    App one =
        fleet.node(
            builder ->
                builder
                    .wrapDataSource(pauses::wrap)
                    .entities(Author.class)
                    .set("hibernate.hbm2ddl.auto", "none"));
    App other =
        fleet.node(builder -> builder.entities(Author.class).set("hibernate.hbm2ddl.auto", "none"));
    String hql = "select max(name) from Author";
    other.hql("select min(name) from Author").cache();
    AtomicReference<Background<Read>> follower = new AtomicReference<>();
    pauses
        .after("max(a1_0.name)")
        .interrupt(
            one.hql(hql)::run,
            () -> {
              follower.set(Background.call(other.hql(hql)::assertShared));
              await("the other node to wait", () -> other.count(TierEvent.WAITED) == 1);
            });
    follower.get().join();

    String stuck = "select sum(id) from Author";
    pauses
        .after("sum(a1_0.id)")
        .interrupt(one.hql(stuck)::run, () -> other.hql(stuck).assertMiss());
    String hurried = "select avg(id) from Author";
    pauses
        .after("avg(a1_0.id)")
        .interrupt(
            one.hql(hurried)::run,
            () ->
                other
                    .read(session -> session.createQuery(hurried, Object.class).setTimeout(1))
                    .assertMiss());
    assertThat(other.count(TierEvent.WAITED)).isEqualTo(2);
  }

  @Test
  void aNodeWithAFullPoolDoesNotWaitForItsOwnClaim() {
    String dear = "select count(*) from songs, generate_series(1, 200000) n where author_id = ?1";
    App one =
        fleet.node(
            builder ->
                builder
                    .option("max_staleness", 0)
                    .option("keep_current", false)
                    .pool(pool -> pool.setMaximumPoolSize(1)));
    publish(one, one.sql(dear, 3));
    one.factory()
        .inTransaction(
            session -> {
              one.sql(dear, 7).run(session);
              fleet.database.execute("insert into songs values (9, 7)");
              assertThat(one.sql(dear, 7).run(session).rows()).containsExactly("[600000]");
            });
    assertThat(one.count(TierEvent.WAITED)).isZero();
  }

  @Test
  void applicationsDatabasesRolesAndTenantsShareNothing() {
    App one = fleet.node();
    publish(one, one.sql(BY_AUTHOR, 7));
    fleet
        .node(builder -> builder.option("redis.namespace", "another"))
        .sql(BY_AUTHOR, 7)
        .assertMiss();
    fleet.node(SharingTest::withAuthors).sql(BY_AUTHOR, 7).assertMiss();
    fleet
        .node(builder -> builder.pool(pool -> pool.setUsername(Database.SUPERUSER)))
        .sql(BY_AUTHOR, 7)
        .assertMiss();
    try (Fleet twin = new Fleet(redis.uri(), Fleet.SONGS)) {
      twin.node().sql(BY_AUTHOR, 7).assertMiss();
    }
    App other = fleet.node();
    try (Session tenant =
        other.factory().withOptions().tenantIdentifier((Object) "t").openSession()) {
      assertThat(other.sql(BY_AUTHOR, 7).run(tenant).hit()).isFalse();
    }
    other.sql(BY_AUTHOR, 7).assertShared();
  }

  @Test
  void everyKeyExpiresAndNoneShowsSqlOrRows() {
    App one = fleet.node();
    publish(one, one.sql("select title from songs where title = ?1", "three"));
    fleet.database.execute("update songs set title = 'secret' where song_id = 3");
    one.close();
    assertThat(redis.keys("*"))
        .extracting(key -> key.split(":", -1)[1])
        .contains("result", "revisions", "columns", "tables");
    for (String key : redis.keys("*")) {
      assertThat(redis.call("PTTL", key)).as(key).isNotEqualTo("-1");
      assertThat(key + redis.call("GET", key) + redis.call("HGETALL", key))
          .doesNotContain("three", "secret", "title", "songs");
    }
  }

  @Test
  void whatIsNotSharedSaysWhy() {
    App one = fleet.node(builder -> builder.option("exclude_columns", "songs.note"));
    one.sql("select note from songs").cache();
    one.sql("select point(plays, 1) from songs").cache();
    App choosy = fleet.node(builder -> builder.option("redis.min_cost", "1h"));
    choosy.sql(BY_AUTHOR, 7).cache();
    await("the reason", () -> one.cache().report().contains("Not shared: it holds a PGpoint"));
    assertThat(one.cache().report()).contains("Not shared: it reads a column in");
    assertThat(choosy.cache().report()).contains("Not shared: it takes no longer than");
    fleet.close();
    assertThat(redis.keys("result")).isEmpty();
  }

  private long pings() {
    return Long.parseLong(
        redis.call("INFO", "commandstats").replaceFirst("(?s).*cmdstat_ping:calls=(\\d+).*", "$1"));
  }

  /** As if another node had the turn, and were slow. */
  private void keepRedisBehind() {
    redis.forEach("tables", "redis.call('SET', string.gsub(key, ':tables:', ':turn:') .. '', '')");
  }

  @Test
  void aRevokedPrivilegeHoldsOnANewNode() {
    App one = fleet.node();
    publish(one, one.sql(BY_AUTHOR, 7));
    one.close();
    fleet.database.execute("revoke select on songs from app");
    App late = fleet.node();
    assertThatThrownBy(late.sql(BY_AUTHOR, 7)::run).hasMessageContaining("permission denied");
  }
}
