package dev.transparentcache.tests.redis;

import static dev.transparentcache.tests.redis.Fleet.BY_AUTHOR;
import static dev.transparentcache.tests.redis.Fleet.publish;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import org.junit.jupiter.api.Test;

/**
 * Clearing the cache is the remedy for a change that cannot be detected, so Redis must not undo it.
 */
class ClearingTest extends OnRedis {
  private static final String WORDS =
      "create text search configuration words (copy = simple);"
          + " create table post (id int primary key, body text);"
          + " insert into post values (1, 'running'), (2, 'run'), (3, 'walk')";

  /** A change for which the docs say to clear the cache. */
  private static final String STEM =
      "alter text search configuration words alter mapping for asciiword with english_stem";

  private static final String SEARCH =
      "select id from post where to_tsvector('words', body) @@ to_tsquery('words', ?1) order by id";

  @Test
  void aClearedNodeAdoptsNoSheetFromBeforeTheClear() {
    fleet.database.execute(WORDS);
    App one = fleet.node(builder -> builder.option("keep_current", "always"));
    App other = fleet.node(builder -> builder.option("keep_current", "always"));
    one.sql(SEARCH, "none").run();
    one.sql(SEARCH, "run").cache();
    publish(one, one.sql(BY_AUTHOR, 1));
    fleet.database.execute(STEM);
    other.factory().getCache().evictAllRegions();
    Read search = other.sql(SEARCH, "run").assertMiss().assertHit();
    publish(other, other.sql(BY_AUTHOR, 2));

    other.writeOutside("insert into post values (4, 'run')");
    one.catchUp();
    one.sql(SEARCH, "run").run();
    publish(one, one.sql(BY_AUTHOR, 3));
    search.assertFresh();
  }

  @Test
  void clearingEveryNodeAlsoHoldsForTheNextNode() {
    fleet.database.execute(WORDS);
    App one = fleet.node();
    publish(one, one.sql(SEARCH, "run"));
    fleet.database.execute(STEM);
    one.factory().getCache().evictAllRegions();
    one.close();
    fleet.node().sql(SEARCH, "run").assertFresh();
  }

  @Test
  void clearingEveryNodeAlsoHoldsForARegionThatIsFirstUsedLater() {
    fleet.database.execute(WORDS);
    App one = fleet.node();
    App other = fleet.node();
    publish(one, searchInRegion(one));
    fleet.database.execute(STEM);
    one.factory().getCache().evictAllRegions();
    other.factory().getCache().evictAllRegions();
    searchInRegion(other).assertFresh();
  }

  private static Read searchInRegion(App node) {
    return node.read(
        session ->
            session
                .createNativeQuery(SEARCH, Object.class)
                .setParameter(1, "run")
                .setCacheRegion("searches"));
  }
}
