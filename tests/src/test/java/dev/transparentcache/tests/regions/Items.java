package dev.transparentcache.tests.regions;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** The smallest application with a query region and an entity region. */
final class Items {
  static final String TABLE =
      "create table item (id int primary key, name text); insert into item select g, 'item ' || g"
          + " from generate_series(1, 100) g";

  private Items() {}

  @Entity(name = "Item")
  @Table(name = "item")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "items")
  static class Item {
    @Id int id;
    String name;

    @Override
    public String toString() {
      return name;
    }
  }

  static App.Builder builder() {
    return App.with(TABLE).entities(Item.class).set("hibernate.hbm2ddl.auto", "none");
  }

  static Read name(App app, int id) {
    return app.hql("select name from Item where id = ?1", id);
  }

  static Read name(App app, int id, String region) {
    return app.read(
        session ->
            session
                .createQuery("select name from Item where id = ?1", Object.class)
                .setParameter(1, id)
                .setCacheRegion(region));
  }

  static Load item(App app, int id) {
    return Load.find(app, Item.class, id);
  }
}
