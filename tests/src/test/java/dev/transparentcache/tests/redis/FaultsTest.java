package dev.transparentcache.tests.redis;

import static dev.transparentcache.tests.redis.Fleet.BY_AUTHOR;
import static dev.transparentcache.tests.redis.Fleet.awaitRedis;
import static dev.transparentcache.tests.redis.Fleet.publish;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each fault of Redis costs hits and nothing else. */
class FaultsTest extends OnRedis {
  private static final String RENAME = "update songs set title = title || '!' where song_id = 3";

  @Test
  void aFrozenRedisIsWaitedForOnceAndNeverByHitsOrWrites() throws Exception {
    App node = fleet.node(builder -> builder.option("redis.timeout", "300ms"));
    Read cached = publish(node, node.sql(BY_AUTHOR, 7)).assertHit();
    long asked = node.count(TierEvent.ABSENT);
    redis.freeze();
    cached.assertHit();
    node.write("update author set name = 'new'");
    cached.assertHit();
    for (int author = 10; author < 30; author++) {
      node.sql(BY_AUTHOR, author).assertMiss().assertHit();
    }
    // One lookup, and perhaps the background thread.
    assertThat(node.count(TierEvent.FAILED)).isBetween(1L, 2L);
    assertThat(node.count(TierEvent.ABSENT)).isEqualTo(asked);
    assertThat(node.cache().health().caching()).isTrue();
    assertThat(node.cache().health().status()).contains("Redis is not in use: no answer in time");
    redis.thaw();
    awaitRedis(node, true);
    publish(node, node.sql(BY_AUTHOR, 3));
  }

  @Test
  void aNodeStartsWithoutRedisAndFindsItLater() {
    redis.kill();
    try (Warnings warnings = new Warnings()) {
      App node = fleet.node();
      node.sql(BY_AUTHOR, 7).follows(RENAME);
      assertThat(warnings.messages())
          .singleElement()
          .asString()
          .contains("cannot use Redis", "no connection");
      redis.start();
      awaitRedis(node, true);
      publish(node, node.sql(BY_AUTHOR, 3));
    }
    fleet.node().sql(BY_AUTHOR, 3).assertShared();
  }

  @Test
  void anOldDumpIsMovedForwardAgain() {
    App one = fleet.node();
    publish(one, one.sql(BY_AUTHOR, 7));
    publish(one, one.sql(BY_AUTHOR, 3));
    one.close();
    redis.call("SAVE");
    fleet.database.execute(RENAME);
    fleet.node().close();
    redis.kill();
    redis.start();
    App late = fleet.node();
    late.sql(BY_AUTHOR, 7).assertMiss();
    late.sql(BY_AUTHOR, 3).assertShared();
  }

  @Test
  void aFullRedisIsLeftAloneUntilItHasRoom() {
    App node = fleet.node();
    redis.call("CONFIG", "SET", "maxmemory", "1");
    node.sql(BY_AUTHOR, 7).follows(RENAME);
    awaitRedis(node, false);
    assertThat(node.sharedTier().state()).contains("OOM");
    redis.call("CONFIG", "SET", "maxmemory", "0");
    awaitRedis(node, true);
    publish(node, node.sql(BY_AUTHOR, 3));
  }

  @Test
  void damagedResultsAreMisses() {
    App one = fleet.node();
    App other = fleet.node();
    List<String> damages =
        List.of(
            "redis.call('SETBIT', key, 200, 1 - redis.call('GETBIT', key, 200))",
            "redis.call('SET', key, string.sub(redis.call('GET', key), 1, -2))",
            "redis.call('SET', key, 'x')",
            "redis.call('SETRANGE', key, 20000000, 'x')",
            "redis.call('DEL', key) redis.call('LPUSH', key, 'x')",
            "redis.call('SET', key, redis.call('GET', redis.call('KEYS', 'tc*:columns:*')[1]))");
    int author = 0;
    for (String damage : damages) {
      redis.forEach("result", "redis.call('DEL', key)");
      publish(one, one.sql(BY_AUTHOR, ++author));
      redis.forEach("result", damage);
      publish(other, other.sql(BY_AUTHOR, author));
      assertThat(other.count(TierEvent.UNREADABLE)).as(damage).isEqualTo(author);
    }
    fleet.node().sql(BY_AUTHOR, author).assertShared();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "redis.call('SET', key, 'x')",
        "redis.call('HSET', key, 'cursor', '1:999999999:#0')",
        "redis.call('HSET', key, 'axes', '\\255')",
        "for _, f in ipairs(redis.call('HKEYS', key)) do if f:find('^[%d?]') then"
            + " redis.call('HSET', key, f, ' 1 1#0') end end"
      })
  void damagedRevisionsProveNothingAndHeal(String damage) {
    App one = fleet.node();
    publish(one, one.sql(BY_AUTHOR, 7));
    fleet.database.execute(RENAME);
    one.close();
    redis.forEach("revisions", damage);
    App late = fleet.node();
    publish(late, late.sql(BY_AUTHOR, 7));
    late.close();
    fleet.database.execute("update songs set title = 'other' where song_id = 7");
    fleet.node().sql(BY_AUTHOR, 7).assertShared();
  }
}
