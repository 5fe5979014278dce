package dev.transparentcache.benchmarks.workloads;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.HexFormat;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The paper's YCSB mixes of point reads, updates of one field, and scans of up to ten rows. */
public final class Ycsb implements Workload {
  private static final int FIELDS = 10;
  private static final int MAX_SCAN = 10;

  private final String mix;
  private final int updatePercent;
  private final int scanPercent;
  private final int rows;
  private final @Nullable Zipfian popularity;

  /** Ten fields of 100 bytes. */
  @Entity(name = "UserRow")
  static class UserRow {
    @Id int id;
    String field0 = "";
    String field1 = "";
    String field2 = "";
    String field3 = "";
    String field4 = "";
    String field5 = "";
    String field6 = "";
    String field7 = "";
    String field8 = "";
    String field9 = "";

    @Override
    public String toString() {
      return id + field0 + field1 + field2 + field3 + field4 + field5 + field6 + field7 + field8
          + field9;
    }
  }

  public Ycsb(String mix, int updatePercent, int scanPercent, int rows, boolean zipfian) {
    this.mix = mix;
    this.updatePercent = updatePercent;
    this.scanPercent = scanPercent;
    this.rows = rows;
    this.popularity = zipfian ? new Zipfian(rows) : null;
  }

  @Override
  public String name() {
    return "YCSB-" + mix + (popularity == null ? " uniform" : " Zipfian");
  }

  @Override
  public List<Class<?>> entities() {
    return List.of(UserRow.class);
  }

  @Override
  public String loadSql() {
    return "insert into userrow (id"
        + IntStream.range(0, FIELDS).mapToObj(i -> ", field" + i).collect(Collectors.joining())
        + ") select i"
        + IntStream.range(0, FIELDS)
            .mapToObj(i -> ", left(repeat(md5(i || '/" + i + "'), 4), 100)")
            .collect(Collectors.joining())
        + " from generate_series(0, "
        + (rows - 1)
        + ") i";
  }

  /** Uniform keys stand for data far larger than the cache. */
  @Override
  public int cacheEntries() {
    return popularity == null ? Math.max(1, rows / 100) : Workload.super.cacheEntries();
  }

  @Override
  public int traceLength() {
    return popularity == null ? rows / 4 : rows;
  }

  @Override
  public Operation next(RandomGenerator random) {
    int key = popularity == null ? random.nextInt(rows) : popularity.next(random);
    int kind = random.nextInt(100);
    if (kind < updatePercent) {
      String hql = "update UserRow set field" + random.nextInt(FIELDS) + " = ?1 where id = ?2";
      String value = HexFormat.of().toHexDigits(random.nextLong()).repeat(7).substring(0, 100);
      return Operation.write(
          session ->
              session
                  .createMutationQuery(hql)
                  .setParameter(1, value)
                  .setParameter(2, key)
                  .executeUpdate());
    } else if (kind < updatePercent + scanPercent) {
      int length = 1 + random.nextInt(MAX_SCAN);
      return Operation.read(
          (session, queries) ->
              queries.list(
                  session, UserRow.class, "from UserRow where id >= ?1 order by id", length, key));
    }
    return Operation.read(
        (session, queries) ->
            queries.list(session, UserRow.class, "from UserRow where id = ?1", 0, key));
  }
}
