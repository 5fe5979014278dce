package dev.transparentcache.tests.graphs;

import dev.transparentcache.tests.graphs.Zoo.Thing;
import dev.transparentcache.tests.support.App;
import jakarta.persistence.LockModeType;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.IntFunction;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.graph.GraphSemantic;
import org.hibernate.graph.RootGraph;
import org.hibernate.query.SelectionQuery;

/**
 * One session's random work on the zoo. The same seed does the same work, and tells what it saw.
 */
@SuppressWarnings({"removal", "deprecation"}) // their successors are not in Hibernate 6.6
final class ZooKeeping {
  private static final List<Kind> KINDS =
      List.of(
          new Kind(Zoo.Keeper.class, n -> n, "enclosures", "homes", "boss", "diary"),
          new Kind(Zoo.Pass.class, n -> n, "keeper"),
          new Kind(Zoo.Locker.class, n -> md5(n), "keeper"),
          new Kind(Zoo.Animal.class, n -> (long) n, "likes", "tricks", "enclosure"),
          new Kind(Zoo.Cat.class, n -> (long) n, "likes"),
          new Kind(Zoo.Enclosure.class, n -> n, "animals", "round", "keeper"),
          new Kind(Zoo.Pond.class, n -> n, "keeper"),
          new Kind(Zoo.Vehicle.class, n -> n, "driver"),
          new Kind(Zoo.Van.class, n -> n, "driver"),
          new Kind(Zoo.Food.class, n -> "f" + n, "price"),
          new Kind(Zoo.Feeding.class, n -> new Zoo.FeedingId(1, n), "food"),
          new Kind(Zoo.Shift.class, n -> new Zoo.ShiftId(1, n), "hours"),
          new Kind(Zoo.Sponsor.class, n -> n, "animal", "keeper"));

  private static final List<String> QUERIES =
      List.of(
          "from Keeper k where k.id >= ?1 order by k.id",
          "from Keeper k left join fetch k.homes where k.id <> ?1 order by k.id",
          "from Keeper k left join fetch k.boss left join fetch k.locker where k.id <> ?1 order by"
              + " k.id",
          "select k.address, k.skills, k.hired, k.mood from Keeper k where k.id = ?1",
          "from Animal a where a.id <> ?1 order by a.id",
          "from Animal a join fetch a.enclosure where a.id <> ?1 order by a.id",
          "from Animal a left join fetch a.likes where a.id <> ?1 order by a.id",
          "select a.diet, a.diet.grams, a.photo, a.shy, type(a) from Animal a where a.id <> ?1"
              + " order by a.id",
          "from Cat c where c.lives > ?1 order by c.id",
          "from Enclosure e where e.id <> ?1 order by e.id",
          "from Enclosure e left join fetch e.animals where e.id <> ?1 order by e.id",
          "select e, size(e.animals) from Enclosure e where e.id >= ?1 order by e.id",
          "from Vehicle v where v.id <> ?1 order by v.id",
          "from Food f where f.price > ?1 order by f.code",
          "from Feeding f left join fetch f.food where f.id.animal <> ?1 order by f.id.animal",
          "from Shift s where s.keeper.id <> ?1 order by s.keeper.id",
          "from Sponsor s where s.id <> ?1 order by s.id",
          "from Sponsor s left join fetch s.animal left join fetch s.favourite where s.id <> ?1"
              + " order by s.id",
          "select p, p.keeper from Pass p where p.id <> ?1 order by p.id",
          "from Locker l left join fetch l.keeper where l.number <> ?1 order by l.id");

  private final Session session;
  private final Random dice;
  private final List<Thing> held = new ArrayList<>();
  private final List<String> story = new ArrayList<>();

  private record Kind(
      Class<? extends Thing> type, IntFunction<Object> ids, List<String> attributes) {
    Kind(Class<? extends Thing> type, IntFunction<Object> ids, String... attributes) {
      this(type, ids, List.of(attributes));
    }
  }

  private ZooKeeping(Session session, long seed) {
    this.session = session;
    this.dice = new Random(seed);
  }

  static List<String> tell(App app, long seed) {
    try (Session session = app.factory().openSession()) {
      ZooKeeping work = new ZooKeeping(session, seed);
      try {
        work.work();
      } catch (RuntimeException | AssertionError e) {
        work.story.add(
            "failed: "
                + e.getClass().getName()
                + " "
                + String.valueOf(e.getMessage()).replaceAll("@\\p{XDigit}+", ""));
      } finally {
        if (session.getTransaction().isActive()) {
          session.getTransaction().rollback();
        }
      }
      return work.story;
    }
  }

  private void work() {
    boolean writes = dice.nextInt(4) == 0;
    if (writes || dice.nextBoolean()) {
      session.beginTransaction();
    }
    session.setDefaultReadOnly(!writes && dice.nextInt(4) == 0);
    if (dice.nextInt(5) == 0) {
      session.enableFilter("tame").setParameter("most", 1 + dice.nextInt(2));
    }
    for (int step = 1 + dice.nextInt(8); step > 0; step--) {
      Object result = held.isEmpty() || dice.nextBoolean() ? read() : use(pick(held), writes);
      hold(result);
      story.add(new Portrait(session).of(Arrays.asList(result, held)));
    }
    if (session.getTransaction().isActive() && dice.nextInt(5) > 0) {
      story.add("commit");
      session.getTransaction().commit();
    }
  }

  private Object read() {
    Kind kind = pick(KINDS);
    int number = 1 + dice.nextInt(5);
    Object id = kind.ids().apply(number);
    int way = dice.nextInt(12);
    story.add("read " + way + " of " + kind.type().getSimpleName() + " " + number);
    return switch (way) {
      case 0, 1, 2 -> session.find(kind.type(), id);
      case 3 -> session.find(kind.type(), id, Map.of("org.hibernate.readOnly", true));
      case 4 -> withGraph(kind.type(), id, pick(kind.attributes()));
      case 5 -> session.getReference(kind.type(), id);
      case 6 ->
          session
              .byMultipleIds(kind.type())
              .enableSessionCheck(dice.nextBoolean())
              .multiLoad(List.of(id, kind.ids().apply(1)));
      case 7 -> session.bySimpleNaturalId(Zoo.Keeper.class).load("k" + number);
      case 8 ->
          session
              .createNativeQuery(
                  "select * from locker where number <> ?1 order by id", Zoo.Locker.class)
              .setParameter(1, number)
              .list();
      default -> query(number % 2);
    };
  }

  private <T> T withGraph(Class<T> type, Object id, String attribute) {
    RootGraph<T> graph = session.createEntityGraph(type);
    graph.addAttributeNodes(attribute);
    return session
        .byId(type)
        .with(graph, dice.nextBoolean() ? GraphSemantic.LOAD : GraphSemantic.FETCH)
        .load(id);
  }

  private List<?> query(int parameter) {
    String hql = pick(QUERIES);
    story.add(hql);
    SelectionQuery<Object> query =
        session.createSelectionQuery(hql, Object.class).setParameter(1, parameter);
    return switch (dice.nextInt(6)) {
      case 0 -> query.setCacheable(true).list();
      case 1 -> query.setReadOnly(true).list();
      case 2 ->
          hql.contains("fetch") ? query.list() : query.setFirstResult(1).setMaxResults(2).list();
      default -> query.list();
    };
  }

  private Object use(Thing thing, boolean writes) {
    int way = dice.nextInt(writes ? 14 : 8);
    story.add("use " + way);
    switch (way) {
      case 5 -> session.refresh(thing);
      case 6 -> session.detach(thing);
      case 7, 8, 9 -> thing.edit(dice.nextInt(100));
      case 10 ->
          session.lock(
              thing,
              pick(
                  List.of(
                      LockModeType.PESSIMISTIC_WRITE,
                      LockModeType.PESSIMISTIC_READ,
                      LockModeType.OPTIMISTIC)));
      case 11 -> session.flush();
      case 12 -> {
        Hibernate.initialize(thing);
        session.detach(thing);
        thing.edit(dice.nextInt(100));
        return session.merge(thing);
      }
      case 13 -> session.clear();
      default -> {
        List<Object> links = thing.links();
        Object link = links.isEmpty() ? null : pick(links);
        Hibernate.initialize(link);
        return link;
      }
    }
    return null;
  }

  private void hold(Object result) {
    if (result instanceof Thing thing && held.size() < 6) {
      held.add(thing);
    } else if (result instanceof Collection<?> elements) {
      new Portrait(session).inOrder(elements).forEach(this::hold);
    } else if (result instanceof Object[] columns) {
      Arrays.stream(columns).forEach(this::hold);
    }
  }

  private <T> T pick(List<T> choices) {
    return choices.get(dice.nextInt(choices.size()));
  }

  private static UUID md5(int number) {
    try {
      java.nio.ByteBuffer digest =
          java.nio.ByteBuffer.wrap(
              java.security.MessageDigest.getInstance("MD5")
                  .digest(String.valueOf(number).getBytes(StandardCharsets.UTF_8)));
      return new UUID(digest.getLong(), digest.getLong());
    } catch (java.security.NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
