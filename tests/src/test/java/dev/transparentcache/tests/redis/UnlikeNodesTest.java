package dev.transparentcache.tests.redis;

import static dev.transparentcache.tests.redis.Fleet.BY_AUTHOR;
import static dev.transparentcache.tests.redis.Fleet.publish;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;

/** Nodes and connections that are not set up alike. */
class UnlikeNodesTest extends OnRedis {
  @Test
  void nodesWhoseDriversBindTextDifferentlyShareNothing() {
    fleet.database.executeAs(Database.SUPERUSER, "create extension citext");
    fleet.database.execute(
        "create table login (name citext primary key); insert into login values ('Ann')");
    String byName = "select name::text from login where name = ?1";
    App one = fleet.node();
    App other =
        fleet.node(
            builder ->
                builder.pool(pool -> pool.addDataSourceProperty("stringtype", "unspecified")));
    publish(one, one.sql(byName, "ann"));
    other.sql(byName, "ann").assertFresh();
  }

  @Test
  void aNewNodeHearsFromTheOthersThatConnectionsDiffer() {
    fleet.database.execute(
        "create schema second; create table second.songs (like songs); insert into second.songs"
            + " values (1, 3, 'second', 0)");
    ThreadLocal<String> schema = ThreadLocal.withInitial(() -> "public");
    App one = fleet.node(builder -> builder.wrapDataSource(pool -> routed(pool, schema)));
    one.sql(BY_AUTHOR, 7).cache();
    schema.set("second");
    one.sql(BY_AUTHOR, 4).run();
    schema.remove();
    one.sql(BY_AUTHOR, 3).cache();
    one.close();

    App late = fleet.node(builder -> builder.wrapDataSource(pool -> routed(pool, schema)));
    late.sql(BY_AUTHOR, 9).cache();
    schema.set("second");
    assertThat(late.sql(BY_AUTHOR, 3).run().rows()).containsExactly("[1, second]");
  }

  private static DataSource routed(DataSource pool, ThreadLocal<String> schema) {
    return (DataSource)
        Proxy.newProxyInstance(
            UnlikeNodesTest.class.getClassLoader(),
            new Class<?>[] {DataSource.class},
            (proxy, method, arguments) -> {
              Object result = method.invoke(pool, arguments);
              if (result instanceof Connection connection) {
                connection.setSchema(schema.get());
              }
              return result;
            });
  }
}
