package dev.transparentcache.internal.postgres;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One definition of a table or view. Instances are compared by identity. */
public final class Relation extends Definition {
  private final long oid;
  private final Summary summary;
  private final List<Attribute> columns;
  private final List<Index> indexes;
  private volatile @Nullable Capture capture;
  private volatile boolean used;
  private volatile boolean kept;

  /**
   * What the catalog says of the relation itself.
   *
   * @param obstacle why its changes cannot be watched, such as "a foreign table"
   * @param inherited it has inheritance children, whose rows its indexes do not cover
   * @param columnTypes what {@link #columnTypesOf} gave
   */
  public record Summary(
      String name,
      String qualifiedName,
      long rowLayout,
      @Nullable String viewSql,
      @Nullable String obstacle,
      boolean inherited,
      long columnTypes) {}

  /**
   * SQL for a hash of the names and types of the columns of the relation that the given SQL names.
   */
  public static String columnTypesOf(String oid) {
    return "(select pg_catalog.sum(pg_catalog.hashtext(pg_catalog.concat_ws(' ', attname, atttypid,"
        + " atttypmod))) from pg_catalog.pg_attribute where attrelid = "
        + oid
        + " and attnum > 0)";
  }

  /** The leading columns of a B-tree index that sort as a query compares them. */
  public record Index(
      long oid, String name, boolean primary, boolean deferrable, List<Attribute> columns) {}

  public Relation(
      long oid, long fingerprint, Summary summary, List<Attribute> columns, List<Index> indexes) {
    super(fingerprint);
    this.oid = oid;
    this.summary = summary;
    this.columns = List.copyOf(columns);
    this.indexes = List.copyOf(indexes);
  }

  public long oid() {
    return oid;
  }

  public String name() {
    return summary.name();
  }

  public long rowLayout() {
    return summary.rowLayout();
  }

  public Summary summary() {
    return summary;
  }

  public List<Attribute> columns() {
    return columns;
  }

  public List<Index> indexes() {
    return indexes;
  }

  /** Empty if there is none that identifies every row. */
  public List<Attribute> primaryKey() {
    return indexes.stream()
        .filter(index -> index.primary() && !summary.inherited())
        .findAny()
        .map(Index::columns)
        .orElse(List.of());
  }

  /** Whether two rows can have the same primary key within a transaction. */
  public boolean defersItsKey() {
    return indexes.stream().anyMatch(index -> index.primary() && index.deferrable());
  }

  /**
   * Its logged rows will be worked into results, so each drain must look closer at its definition.
   */
  public void markKept() {
    kept = true;
  }

  boolean isKept() {
    return kept;
  }

  /** Whether an index finds rows by these columns without reading much else. */
  public boolean hasIndexOn(List<Attribute> keyColumns) {
    return !summary.inherited()
        && indexes.stream()
            .anyMatch(
                index -> {
                  int leading = Math.min(index.columns().size(), keyColumns.size());
                  return keyColumns.containsAll(index.columns().subList(0, leading));
                });
  }

  /** Null if its writes are not being captured. */
  public @Nullable Capture capture() {
    return capture;
  }

  void capture(@Nullable Capture now) {
    capture = now;
  }

  public void noteUse() {
    if (!used) {
      used = true;
    }
  }

  boolean takeUse() {
    boolean before = used;
    used = false;
    return before;
  }

  @Override
  public String toString() {
    return summary.qualifiedName();
  }
}
