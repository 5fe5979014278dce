package dev.transparentcache.consumer;

import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.JdbcTemplate;

/** The garage's generated rows. */
final class GarageData {
  static final int CUSTOMERS = 200;
  static final int VEHICLES = 360;
  static final int MECHANICS = 8;
  private static final int MAKES = 6;
  private static final int REPAIRS = 600;

  private GarageData() {}

  static void fill(JdbcTemplate jdbc) {
    Random random = new Random(1);
    insert(jdbc, "make values (?, ?)", MAKES, id -> new Object[] {id, "Make " + id});
    insert(jdbc, "mechanic values (?, ?)", MECHANICS, id -> new Object[] {id, "Mechanic " + id});
    insert(
        jdbc,
        "mechanic_skills values (?, ?)",
        MECHANICS + 3,
        n -> new Object[] {1 + n % (MECHANICS - 1), "skill " + n});
    insert(
        jdbc,
        "customer values (?, 0, ?, ?, ?)",
        CUSTOMERS,
        id -> new Object[] {id, surname(random), "Town " + id % 9, "0" + id});
    insert(
        jdbc,
        "vehicle values (?, ?, ?, ?)",
        VEHICLES,
        id -> new Object[] {id, 1 + (id - 1) % CUSTOMERS, 1 + id % MAKES, "P-" + id});
    insert(
        jdbc,
        "repair (vehicle_id, mechanic_id, done, task) values (?, ?, date '2020-01-01', ?)",
        REPAIRS,
        n ->
            new Object[] {1 + random.nextInt(VEHICLES), 1 + random.nextInt(MECHANICS), "job " + n});
  }

  /** Four letters, of which the first two are among a few, so that a prefix finds several pages. */
  static String surname(Random random) {
    return ""
        + "BDHKMRSW".charAt(random.nextInt(8))
        + "aeo".charAt(random.nextInt(3))
        + (char) ('k' + random.nextInt(10))
        + (char) ('a' + random.nextInt(26));
  }

  private static void insert(JdbcTemplate jdbc, String into, int rows, IntFunction<Object[]> row) {
    jdbc.batchUpdate("insert into " + into, IntStream.rangeClosed(1, rows).mapToObj(row).toList());
  }
}
