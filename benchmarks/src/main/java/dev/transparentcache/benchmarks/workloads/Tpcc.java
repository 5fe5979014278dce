package dev.transparentcache.benchmarks.workloads;

import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.hibernate.Session;

/** The paper's TPC-C mix: 5% new-order and 95% stock-level, on the tables that those two use. */
public final class Tpcc implements Workload {
  private static final int DISTRICTS = 10;
  private static final int RECENT_ORDERS = 20;

  private final int warehouses;
  private final int items;

  @Embeddable
  record DistrictKey(int w, int d) {}

  @Embeddable
  record StockKey(int w, int item) {}

  @Embeddable
  record OrderKey(int w, int d, int o) {}

  @Embeddable
  record LineKey(int w, int d, int o, int n) {}

  @Entity(name = "District")
  static class District {
    @EmbeddedId DistrictKey id = new DistrictKey(0, 0);
    int nextOrder;
    int tax;
  }

  @Entity(name = "Item")
  static class Item {
    @Id int id;
    int price;
    String name = "";
  }

  @Entity(name = "Stock")
  static class Stock {
    @EmbeddedId StockKey id = new StockKey(0, 0);
    int quantity;
    int sold;
    int orders;
    String info = "";
  }

  @Entity(name = "Purchase")
  static class Purchase {
    @EmbeddedId OrderKey id = new OrderKey(0, 0, 0);
    int customer;
    int lines;
  }

  @Entity(name = "OrderLine")
  static class OrderLine {
    @EmbeddedId LineKey id = new LineKey(0, 0, 0, 0);
    int item;
    int quantity;
    int amount;
  }

  public Tpcc(int warehouses, int items) {
    this.warehouses = warehouses;
    this.items = items;
  }

  @Override
  public String name() {
    return "TPC-C mix";
  }

  @Override
  public List<Class<?>> entities() {
    return List.of(District.class, Item.class, Stock.class, Purchase.class, OrderLine.class);
  }

  /**
   * The keys are in TPC-C's order, and the last index is the one that the cache's explanation asks
   * for.
   */
  @Override
  public String loadSql() {
    return """
    alter table stock drop constraint stock_pkey, add primary key (w, item);
    alter table orderline drop constraint orderline_pkey, add primary key (w, d, o, n);
    insert into district (w, d, nextorder, tax) select w, d, 301, 10 from generate_series(0, $W) w, generate_series(0, 9) d;
    insert into item (id, price, name) select i, 100 + i % 9900, md5(i::text) from generate_series(0, $I) i;
    insert into stock (w, item, quantity, sold, orders, info)
      select w, i, 10 + floor(random() * 91), 0, 0, repeat(md5(i::text), 7) from generate_series(0, $W) w, generate_series(0, $I) i;
    insert into purchase (w, d, o, customer, lines) select w, d, o, o, 10 from district, generate_series(1, 300) o;
    insert into orderline (w, d, o, n, item, quantity, amount) select w, d, o, n, floor(random() * $I), 5, 0 from purchase, generate_series(1, 10) n;
    create index on orderline (w, item);
    """
        .replace("$W", Integer.toString(warehouses - 1))
        .replace("$I", Integer.toString(items - 1));
  }

  @Override
  public int traceLength() {
    return items / 2;
  }

  @Override
  public Operation next(RandomGenerator random) {
    DistrictKey district = new DistrictKey(random.nextInt(warehouses), random.nextInt(DISTRICTS));
    if (random.nextInt(100) < 5) {
      // In item order, so that two orders cannot deadlock.
      SortedMap<Integer, Integer> quantities = new TreeMap<>();
      for (int lines = random.nextInt(5, 16); quantities.size() < lines; ) {
        quantities.put(
            (random.nextInt(items / 12) | random.nextInt(items)) % items, random.nextInt(1, 11));
      }
      int customer = random.nextInt(3000);
      return Operation.write(session -> newOrder(session, district, customer, quantities));
    }
    int threshold = random.nextInt(10, 21);
    return Operation.read((session, queries) -> stockLevel(session, queries, district, threshold));
  }

  private static void newOrder(
      Session session, DistrictKey key, int customer, SortedMap<Integer, Integer> quantities) {
    District district = session.find(District.class, key, LockModeType.PESSIMISTIC_WRITE);
    Purchase order = new Purchase();
    order.id = new OrderKey(key.w(), key.d(), district.nextOrder++);
    order.customer = customer;
    session.persist(order);
    quantities.forEach(
        (item, quantity) -> {
          Stock stock =
              session.find(
                  Stock.class, new StockKey(key.w(), item), LockModeType.PESSIMISTIC_WRITE);
          stock.quantity += stock.quantity - quantity >= 10 ? -quantity : 91 - quantity;
          stock.sold += quantity;
          stock.orders++;
          OrderLine line = new OrderLine();
          line.id = new LineKey(key.w(), key.d(), order.id.o(), ++order.lines);
          line.item = item;
          line.quantity = quantity;
          line.amount = quantity * session.find(Item.class, item).price;
          session.persist(line);
        });
  }

  private static void stockLevel(Session session, Queries queries, DistrictKey key, int threshold) {
    int next =
        queries
            .list(
                session,
                Integer.class,
                "select nextOrder from District where id.w = ?1 and id.d = ?2",
                0,
                key.w(),
                key.d())
            .get(0);
    queries.list(
        session,
        Long.class,
        """
        select count(distinct s.id.item) from OrderLine l join Stock s on s.id.w = l.id.w and s.id.item = l.item
        where l.id.w = ?1 and l.id.d = ?2 and l.id.o >= ?3 and l.id.o < ?4 and s.quantity < ?5\
        """,
        0,
        key.w(),
        key.d(),
        next - RECENT_ORDERS,
        next,
        threshold);
  }
}
