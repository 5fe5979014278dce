package dev.transparentcache.tests.stress;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.concurrent.ThreadLocalRandom;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/**
 * The rows of the stress test. Every write raises one row's version by one, and the other columns
 * follow from the id and the version, so a history of versions says what any query may return.
 */
final class Model {
  static final int ITEMS = 64;
  static final int SHELVES = 12;
  static final int ZONES = 6;
  static final int PAGE_SIZE = 2;
  static final int SUMMED_ITEMS = 4;

  /** Keys below ITEMS are items, and the rest shelves. */
  static final int KEYS = ITEMS + SHELVES;

  /** Each key has one writer, so a writer that is frozen holds up no other. */
  static final int WRITERS = 4;

  static final String SCHEMA =
      """
      create table shelf (id int primary key, zone int not null, version int not null);
      create table item (id int primary key, shelf int not null, version int not null);
      create index on item (shelf);
      insert into shelf select n, n %% %3$d, 0 from generate_series(%1$d, %1$d + %2$d - 1) n;
      insert into item select n, %1$d + n %% %2$d, 0 from generate_series(0, %1$d - 1) n;
      """
          .formatted(ITEMS, SHELVES, ZONES);

  private Model() {}

  @Entity(name = "Item")
  @Cacheable
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Item {
    @Id int id;
    int shelf;
    int version;
  }

  @Entity(name = "Shelf")
  static class Shelf {
    @Id int id;
    int zone;
    int version;
  }

  /** An item's shelf or a shelf's zone. Every second write moves the row. */
  static int place(int key, int version) {
    return key < ITEMS ? ITEMS + (key + version / 2) % SHELVES : (key + version / 2) % ZONES;
  }

  static int anyKeyOf(int writer) {
    return ThreadLocalRandom.current().nextInt(KEYS / WRITERS) * WRITERS + writer;
  }
}
