package dev.transparentcache.tests.stress;

import static dev.transparentcache.tests.support.Background.sleep;

import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import jakarta.persistence.LockModeType;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.hibernate.SessionFactory;

/** One application JVM. It reads and writes until its input closes, and prints its history. */
final class Node {
  private static final int READERS = 2;

  private final int id;
  private final SessionFactory factory;
  private volatile boolean stopped;

  private Node(int id, SessionFactory factory) {
    this.id = id;
    this.factory = factory;
  }

  /**
   * The arguments are the node's number, the port, the database, max_staleness and perhaps a Redis
   * URI.
   */
  public static void main(String[] arguments) throws IOException {
    try (App app =
        App.on(new Database(Integer.parseInt(arguments[1]), arguments[2]))
            .entities(Model.Item.class, Model.Shelf.class)
            .set("hibernate.hbm2ddl.auto", "none")
            .option("max_staleness", arguments[3])
            .settings(tuning(Integer.parseInt(arguments[0])))
            .settings(arguments.length > 4 ? sharingThrough(arguments[4]) : Map.of())
            .start()) {
      Node node = new Node(Integer.parseInt(arguments[0]), app.factory());
      app.cache()
          .listen(
              event -> {
                if (event.reason().equals("shared")) {
                  System.out.println(History.SHARED_HIT);
                }
              });
      List<Background<Void>> threads = new ArrayList<>();
      threads.add(node.repeat(node::write, 60));
      for (int i = 0; i < READERS; i++) {
        threads.add(node.repeat(node::readAnything, 4));
      }
      System.in.transferTo(OutputStream.nullOutputStream());
      node.stopped = true;
      threads.forEach(Background::join);
      app.cache().shapes().forEach(System.err::println);
    }
  }

  /**
   * One node chooses by cost. None withdraws, as it would under so many writes. The released
   * library, which also runs this class, has no such settings.
   */
  private static Map<String, String> tuning(int node) {
    boolean known =
        Arrays.stream(TransparentCacheSettings.class.getFields())
            .anyMatch(field -> field.getName().equals("KEEP_CURRENT"));
    String eagerness = node > 0 ? "always" : "true";
    return known
        ? Map.of(
            TransparentCacheSettings.KEEP_CURRENT,
            eagerness,
            TransparentCacheSettings.FORECAST_WRITES,
            eagerness,
            TransparentCacheSettings.WITHDRAW,
            "false")
        : Map.of();
  }

  /** With room for few entries, so that most lookups ask Redis. */
  private static Map<String, String> sharingThrough(String uri) {
    String prefix = TransparentCacheSettings.PREFIX;
    return Map.of(
        prefix + "redis.uri", uri, prefix + "redis.min_cost", "0", prefix + "max_entries", "24");
  }

  private Background<Void> repeat(Runnable action, int pauseMillis) {
    return Background.call(
        () -> {
          while (!stopped) {
            long began = System.nanoTime();
            try {
              action.run();
            } catch (RuntimeException e) {
              System.out.println(History.Failure.of(id, began, e).line());
            }
            sleep(ThreadLocalRandom.current().nextInt(2 * pauseMillis));
          }
          return null;
        });
  }

  private void write() {
    int key = Model.anyKeyOf(id);
    int version;
    try (Session session = factory.openSession()) {
      session.beginTransaction();
      version = raise(session, key);
      session.flush();
      long began = System.nanoTime();
      long returned = History.Write.IN_DOUBT;
      try {
        session.getTransaction().commit();
        returned = System.nanoTime();
      } finally {
        System.out.println(new History.Write(id, key, version, began, returned).line());
      }
    }
    // Straight after the commit is when a late eviction would show.
    int place = Model.place(key, version);
    if (key >= Model.ITEMS) {
      read(History.Kind.JOIN, place);
      read(History.Kind.JOINED_GROUPS, place);
    } else if (ThreadLocalRandom.current().nextBoolean()) {
      read(History.Kind.FIND, key);
      read(History.Kind.BY_SHELF, place);
    } else {
      read(History.Kind.BY_ID, key);
      read(History.Kind.SUM, key - key % Model.SUMMED_ITEMS);
      read(History.Kind.PAGE, place);
    }
  }

  private static int raise(Session session, int key) {
    if (key < Model.ITEMS) {
      Model.Item item = find(session, Model.Item.class, key, LockModeType.PESSIMISTIC_WRITE);
      item.shelf = Model.place(key, ++item.version);
      return item.version;
    }
    Model.Shelf shelf = find(session, Model.Shelf.class, key, LockModeType.PESSIMISTIC_WRITE);
    shelf.zone = Model.place(key, ++shelf.version);
    return shelf.version;
  }

  /**
   * With or without a cache, Hibernate 7 answers null when the connection breaks in a transaction.
   * A statement brings that failure out; on a sound connection the null stands, and fails the test.
   */
  private static <T> T find(Session session, Class<T> type, int key, LockModeType lock) {
    T found = lock == LockModeType.NONE ? session.find(type, key) : session.find(type, key, lock);
    if (found == null) {
      session.doWork(connection -> Database.execute(connection, "select 1"));
    }
    return Objects.requireNonNull(found);
  }

  private void readAnything() {
    Random random = ThreadLocalRandom.current();
    History.Kind kind = History.KINDS.get(random.nextInt(History.KINDS.size()));
    read(
        kind,
        switch (kind) {
          case FIND, BY_ID -> random.nextInt(Model.ITEMS);
          case SUM -> Model.SUMMED_ITEMS * random.nextInt(Model.ITEMS / Model.SUMMED_ITEMS);
          case BY_SHELF, PAGE -> Model.ITEMS + random.nextInt(Model.SHELVES);
          case JOIN, JOINED_GROUPS -> random.nextInt(Model.ZONES);
        });
  }

  private void read(History.Kind kind, int argument) {
    try (Session session = factory.openSession()) {
      boolean transactional = ThreadLocalRandom.current().nextBoolean();
      if (transactional) {
        session.beginTransaction();
      }
      Hit hit = new Hit();
      session.addEventListeners(hit);
      long began = System.nanoTime();
      Map<Integer, Integer> versions = versions(session, kind, argument);
      System.out.println(
          new History.Lookup(id, kind, argument, hit.found, began, System.nanoTime(), versions)
              .line());
      if (transactional) {
        session.getTransaction().commit();
      }
    }
  }

  private static Map<Integer, Integer> versions(Session session, History.Kind kind, int argument) {
    return switch (kind) {
      case FIND ->
          Map.of(argument, find(session, Model.Item.class, argument, LockModeType.NONE).version);
      case BY_ID -> query(session, "select id, version from Item where id = ?1", argument);
      case BY_SHELF -> query(session, "select id, version from Item where shelf = ?1", argument);
      case PAGE ->
          query(
              session,
              "select id, version from Item where shelf = ?1 order by id limit " + Model.PAGE_SIZE,
              argument);
      case SUM ->
          query(
              session,
              "select min(id), sum(version) from Item where id >= ?1 and id - "
                  + Model.SUMMED_ITEMS
                  + " < ?1",
              argument);
      case JOINED_GROUPS ->
          query(
              session,
              "select i.id, sum(i.version), s.id, max(s.version) from Item i join Shelf s on s.id ="
                  + " i.shelf where s.zone = ?1 group by i.id, s.id",
              argument);
      case JOIN ->
          query(
              session,
              "select i.id, i.version, s.id, s.version from Item i join Shelf s on s.id = i.shelf"
                  + " where s.zone = ?1",
              argument);
    };
  }

  private static Map<Integer, Integer> query(Session session, String hql, int argument) {
    Map<Integer, Integer> versions = new HashMap<>();
    for (Object[] row :
        session
            .createQuery(hql, Object[].class)
            .setParameter(1, argument)
            .setCacheable(true)
            .list()) {
      for (int i = 0; i < row.length; i += 2) {
        versions.put((Integer) row[i], ((Number) row[i + 1]).intValue());
      }
    }
    return versions;
  }

  private static final class Hit implements SessionEventListener {
    private static final long serialVersionUID = 1;

    private boolean found;

    @Override
    public void cacheGetEnd(boolean hit) {
      found |= hit;
    }
  }
}
