package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.followsSchema;
import static dev.transparentcache.tests.support.Waits.outlastSchemaBound;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PartitionTest {
  @AutoClose
  private final App app =
      App.with(
              """
              create table sale (id int, year int, amount int) partition by range (year);
              create table sale_old partition of sale for values from (0) to (2000);
              create table sale_new partition of sale for values from (2000) to (2100) partition by hash (id);
              create table sale_new_all partition of sale_new for values with (modulus 1, remainder 0);
              insert into sale values (1, 1990, 10), (2, 2010, 20), (3, 2020, 30);
              create table loose (amount int, year int, id int);
              insert into loose values (40, 2200, 4);
              create table animal (id int, legs int);
              create table bird (wings int) inherits (animal);
              insert into bird values (1, 2, 2);
              """)
          .start();

  private static final String ATTACH =
      "alter table sale attach partition loose for values from (2100) to (2300)";
  private static final String DETACH = "alter table sale detach partition loose";

  private final Read parent = app.sql("select id, year, amount from sale where amount >= ?1", 10);
  private final Read leaf = app.sql("select id, amount from sale_old where amount >= ?1", 10);

  @Test
  void theParentFollowsWritesToItsLeaves() {
    followsOutside(
        app,
        parent,
        "insert into sale_old values (5, 1980, 50)",
        "update sale_new_all set amount = 21 where id = 2",
        "update sale set year = 2050 where id = 1",
        "delete from sale_new where id = 3",
        "truncate sale_new_all",
        "truncate sale");
  }

  @Test
  void aLeafFollowsWritesThroughItsParent() {
    parent.cache();
    followsOutside(
        app,
        leaf,
        "insert into sale values (5, 1980, 50)",
        "update sale set year = 1999 where id = 2",
        "update sale set year = 2001 where id = 1",
        "truncate sale");
  }

  @Test
  void aWriteToALeafEvictsOnlyWhatItMatches() {
    parent.survives(
        "insert into sale_old values (5, 1980, 1)", "update sale set year = 2001 where id = 5");
  }

  @Test
  void partitionsComeAndGo() {
    followsSchema(app, parent, ATTACH);
    followsOutside(
        app,
        parent,
        "update loose set amount = 5",
        "update loose set amount = 41",
        "truncate loose",
        "insert into loose values (42, 2200, 4)");
    followsSchema(app, parent, DETACH, ATTACH, DETACH + " concurrently", "drop table sale_old");
    followsOutside(
        app,
        parent,
        "create table sale_rest partition of sale default; insert into sale_rest values (9, 1,"
            + " 90)");
    followsSchema(app, parent, "truncate sale_rest");
  }

  @Test
  void aWatchedTableCanBeAttachedAndADetachedLeafStaysWatched() {
    Read loose = app.sql("select id, amount from loose where amount > ?1", 0).cache();
    followsSchema(app, parent, ATTACH);
    followsOutside(app, loose, "insert into sale values (6, 2201, 60)");
    followsSchema(app, parent, DETACH);
    followsOutside(app, loose, "delete from loose where id = 6", "truncate loose");
  }

  @Test
  void aPartitionThatWasAttachedOnlyWhileAnEntryWasFilledLeavesIt() {
    parent.cache();
    // The node stops checking the schema once it has been idle for a second.
    await("the node to fall idle", () -> app.cache().health().lag().toMillis() > 700);
    Read other = app.sql("select id, year, amount from sale where amount >= ?1", 20);
    app.database().execute(ATTACH);
    assertThat(other.run().rows()).hasSize(3);
    outlastSchemaBound();
    app.database().execute(DETACH);
    outlastSchemaBound();
    assertThat(other.assertFresh().rows()).hasSize(2);
  }

  @Test
  void anotherRoleCanAddAPartitionWhenFunctionsAreNotPublicByDefault() {
    Database database = app.database();
    database.execute("alter default privileges revoke execute on functions from public");
    parent.cache();
    String heir = Shop.role(database, "heir");
    database.executeAs(
        Database.SUPERUSER,
        "grant create on schema public to " + heir,
        "alter table sale owner to " + heir,
        "grant all on sale to app");
    database.executeAs(
        heir,
        "create table sale_rest partition of sale default",
        "insert into sale values (9, 3000, 90)");
    outlastSchemaBound();
    assertThat(parent.assertFresh().rows()).hasSize(4);
  }

  @Test
  void legacyInheritanceIsFollowed() {
    Read bipeds = app.sql("select id from animal where legs = ?1", 2);
    followsOutside(
        app,
        bipeds,
        "insert into bird values (2, 2, 2)",
        "update animal set legs = 1 where id = 1");
    followsSchema(
        app,
        bipeds,
        "create table ape (tail bool) inherits (animal); insert into ape values (3, 2, false)");
    followsOutside(app, bipeds, "update ape set id = 4", "truncate ape");
    followsSchema(
        app, bipeds, "alter table bird no inherit animal", "alter table bird inherit animal");
    followsOutside(app, bipeds, "delete from bird");
  }
}
