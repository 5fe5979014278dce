package dev.transparentcache.tests.operations;

import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** The table that most of these tests cache. */
final class Shop {
  static final String SCHEMA =
      """
      create table item (id int primary key, shelf int, price int, name text);
      insert into item values (1, 1, 10, 'one'), (2, 1, 20, 'two'), (3, 2, 30, 'three');
      """;
  static final String RAISE = "update item set price = price + 1 where id = 1";
  static final String RAISE_ELSEWHERE = "update item set price = price + 1 where id = 3";

  private Shop() {}

  /** For the tests that need the table to be mapped. */
  @Entity(name = "Item")
  static class Item {
    @Id int id;
    Integer shelf;
    Integer price;
    String name;
  }

  static App.Builder app() {
    return App.with(SCHEMA);
  }

  /** RAISE changes shelf 1, and RAISE_ELSEWHERE shelf 2. */
  static Read shelf(App app, int shelf) {
    return app.sql("select id, price from item where shelf = ?1", shelf);
  }

  static int logRows(Database database) {
    return Integer.parseInt(
        database.value("select count(*) from transparent_cache.log where kind <> 'E'"));
  }

  static int triggers(Database database) {
    return Integer.parseInt(
        database.value("select count(*) from pg_trigger where tgname like 'transparent%'"));
  }

  static long evictions(App app, Cause cause) {
    return app.cache().health().counts().evictions().getOrDefault(cause, 0L);
  }

  /** A new role that may log in. Roles belong to the server, so its name is the database's too. */
  static String role(Database database, String prefix) {
    String role = prefix + "_" + database.name();
    database.executeAs(Database.SUPERUSER, "create role " + role + " login");
    return role;
  }
}
