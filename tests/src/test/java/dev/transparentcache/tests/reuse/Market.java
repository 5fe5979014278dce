package dev.transparentcache.tests.reuse;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** Customers, their orders and the lines of those, with the rows that each test starts from. */
abstract class Market {
  static final StatementPauses PAUSES = new StatementPauses();

  /** Part of the SQL of a remainder, and of a group. */
  static final String REMAINDER = ") h on false";

  static final String GROUP = "transparent_cache_load_0";

  static App app;

  @Entity(name = "Customer")
  static class Customer {
    @Id int id;
    String name;

    @OneToMany(mappedBy = "customer")
    @OrderBy("note, id")
    List<Purchase> orders;

    @Override
    public String toString() {
      return id + " " + name;
    }
  }

  @Entity(name = "Purchase")
  static class Purchase {
    @Id int id;

    @ManyToOne(fetch = FetchType.LAZY)
    Customer customer;

    String note;

    @OneToMany(mappedBy = "purchase")
    @OrderBy("id")
    List<Line> lines;

    @Override
    public String toString() {
      return id + " " + note;
    }
  }

  @Entity(name = "Line")
  static class Line {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Purchase purchase;

    @ManyToOne(fetch = FetchType.LAZY)
    Product product;

    int quantity;

    @Override
    public String toString() {
      return id + " " + quantity;
    }
  }

  @Entity(name = "Product")
  static class Product {
    @Id int id;
    String subject;
    String title;
    BigDecimal price;
    Integer stock;

    @Column(insertable = false, updatable = false)
    String facts;

    @Override
    public String toString() {
      return id + " " + subject + " " + title + " " + price + " " + stock;
    }
  }

  /** Its associations are eager, and its code and its parent's are text. */
  @Entity(name = "Offer")
  static class Offer {
    @Id String code;
    @ManyToOne Product product;

    @ManyToOne(fetch = FetchType.LAZY)
    Offer parent;

    @Override
    public String toString() {
      return code + " " + product;
    }
  }

  static App.Builder builder() {
    return App.with(
            """
            create table customer (id int primary key, name text);
            create table purchase (id int primary key, customer_id int, note text collate "en-x-icu");
            create table line (id bigint primary key, purchase_id int, product_id int, quantity int not null);
            create table product (id int primary key, subject text collate "en-x-icu", title text collate "en-x-icu",
              price numeric, stock int, facts json, shelf int2);
            create table offer (code text collate "C" primary key, product_id int, parent_code text collate "en-x-icu");
            """)
        .entities(Customer.class, Purchase.class, Line.class, Product.class, Offer.class)
        .set("hibernate.hbm2ddl.auto", "none")
        .option("cache_all_queries", true)
        .option("max_staleness", "1h")
        .wrapDataSource(PAUSES::wrap);
  }

  @BeforeAll
  static void start() {
    app = builder().option("reuse_rows", "always").start();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void restoreRows() {
    stock(app);
  }

  /**
   * Product n costs 5n, and the odd ones are for kids. Customer 1 has no orders, and each other has
   * two, of two lines each.
   */
  static void stock(App market) {
    market.writeOutside(
        """
        delete from customer; delete from purchase; delete from line; delete from product; delete from offer;
        insert into customer select i, 'customer ' || i from generate_series(1, 60) i;
        insert into purchase select i, i / 2, (array['a', 'B'])[2 - i % 2] from generate_series(4, 121) i;
        insert into line select i, i / 2, 1 + i % 40, 1 + i % 3 from generate_series(8, 243) i;
        insert into product
          select i, (array['ARTS', 'KIDS'])[1 + i % 2], chr(case when i % 3 = 0 then 65 else 97 end + i % 26) || i,
            5 * i, nullif(i % 7, 0), json_build_object('size', i % 3), i
          from generate_series(1, 40) i;
        insert into offer select 'o' || i, i, 'o' || (1 + (i + 10) % 30) from generate_series(1, 30) i;
        """);
    forget(market);
  }

  static void forget(App market) {
    market.factory().getCache().evictAllRegions();
    PAUSES.resetCounts();
  }

  static Read hql(String hql, Object... parameters) {
    Read read = app.hql(hql, parameters);
    return hql.contains(" order by ") ? read.ordered() : read;
  }

  @SuppressWarnings("removal") // its successor is not in Hibernate 6.6
  static Load products(App market, Integer... ids) {
    return new Load(
        market,
        session ->
            session.byMultipleIds(Product.class).with(session.getCacheMode()).multiLoad(ids));
  }
}
