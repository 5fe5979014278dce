package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The definitions that cached queries rely on, and the check that they still hold.
 *
 * <p>A fingerprint is read no later than the definition it stands for, so a change in between
 * retires the definition at the next check. Checks may overlap, but each looks only at definitions
 * that were known before it began.
 */
public final class Catalog {
  private static final String FINGERPRINTS =
      "select rel::bigint, routine, fingerprint from"
          + " transparent_cache.list_fingerprints(?::bigint[]::oid[], ?::text[]::name[])";
  private static final String ENVIRONMENT = "";
  private static final int MAX_ROUTINES = 2000;

  /** Relations by oid, routines by name, and the environment. */
  private final Map<Object, Definition> known = new ConcurrentHashMap<>();

  private final AtomicBoolean retiredAny = new AtomicBoolean();
  private final AtomicInteger routines = new AtomicInteger();
  private volatile HiddenWriters hiddenWriters = HiddenWriters.NONE;

  /** How many definitions have been learnt. Guarded by this. */
  private long version;

  private volatile @Nullable Checked checked;

  private final Exclusions exclusions;

  /**
   * All definitions up to the version held at one moment, and the digest of their relations at
   * another.
   */
  @SuppressWarnings("ArrayRecordComponent") // never changed
  record Checked(
      long version,
      long[] relations,
      long digest,
      long writersFingerprint,
      @Nullable String fullyAt,
      @Nullable String digestAt) {}

  public Catalog(Exclusions exclusions) {
    this.exclusions = exclusions;
  }

  public Exclusions exclusions() {
    return exclusions;
  }

  /** The relation of that name in the first of the schemas that has one. */
  public Optional<Relation> relation(Link link, List<String> schemas, String name)
      throws SQLException {
    return relation(link, schemas, name, true);
  }

  private Optional<Relation> relation(
      Link link, List<String> schemas, String name, boolean mayRetry) throws SQLException {
    long[] found =
        link.query(
            Scripts.read("catalog/resolve_relation"),
            rows -> rows.next() ? new long[] {rows.getLong(1), rows.getLong(2)} : new long[0],
            schemas.toArray(String[]::new),
            name);
    if (found.length == 0) {
      return Optional.empty();
    }
    if (unchanged(found[0], found[1]) instanceof Relation same) {
      return Optional.of(same);
    }
    Relation relation = new RelationReader(link, exclusions).read(found[0], found[1]);
    relation.capture(Capture.of(link, relation.oid()));
    // Remembering it would retire the newer definition that another thread may have learnt.
    if (mayRetry && hasMoved(link, relation)) {
      return relation(link, schemas, name, false);
    }
    return Optional.of((Relation) remember(relation.oid(), relation));
  }

  /**
   * Catches up with what this or another node has begun to watch. New triggers retire the
   * definition here, before results are cached that the next check would evict.
   */
  public void readCapture(Link link, Relation table) throws SQLException {
    Capture capture = Capture.of(link, table.oid());
    if (capture != null && table.capture() == null && hasMoved(link, table)) {
      retire(table.oid(), table);
    }
    table.capture(capture);
  }

  public Routine routine(Link link, String name) throws SQLException {
    long fingerprint = fingerprint(link, name);
    if (unchanged(name, fingerprint) instanceof Routine same) {
      return same;
    }
    // Aliases with column lists look like calls, so generated SQL can bring any number of names.
    if (routines.incrementAndGet() % MAX_ROUTINES == 0) {
      known.forEach(
          (key, definition) -> {
            if (definition instanceof Routine) {
              retire(key, definition);
            }
          });
    }
    Routine routine =
        link.query(
            RelationReader.PLAIN_PATH + Scripts.read("catalog/describe_routine"),
            rows -> {
              rows.next();
              return new Routine(fingerprint, purity(rows), rows.getBoolean(4));
            },
            name);
    return (Routine) remember(name, routine);
  }

  private static Routine.Purity purity(ResultSet row) throws SQLException {
    if (row.getBoolean(1)) {
      return Routine.Purity.USER_CODE;
    }
    return row.getBoolean(2)
        ? Routine.Purity.VOLATILE
        : row.getBoolean(3) ? Routine.Purity.STABLE : Routine.Purity.IMMUTABLE;
  }

  public Environment environment(Link link) throws SQLException {
    long fingerprint = fingerprint(link, ENVIRONMENT);
    if (unchanged(ENVIRONMENT, fingerprint) instanceof Environment same) {
      return same;
    }
    Set<String> hiddenCalls =
        link.query(
            RelationReader.PLAIN_PATH + Scripts.read("catalog/list_hidden_calls"),
            Link::firstColumn);
    return (Environment) remember(ENVIRONMENT, new Environment(fingerprint, hiddenCalls));
  }

  /** As of the last check. It is the same object until it differs. */
  public HiddenWriters hiddenWriters() {
    return hiddenWriters;
  }

  /**
   * A definition that was read before a commit can be learnt after the check that saw the commit,
   * so a check is skipped only if none has been learnt since the last.
   */
  public synchronized CatalogCheck beginCheck(boolean full) {
    Checked last = checked;
    long[] kept =
        known.values().stream()
            .filter(definition -> definition instanceof Relation table && table.isKept())
            .mapToLong(table -> ((Relation) table).oid())
            .toArray();
    if (last != null && !full) {
      return new CatalogCheck(null, last, kept);
    }
    Map<Object, Definition> definitions = Map.copyOf(known);
    return new CatalogCheck(
        definitions,
        new Checked(
            version,
            relationsAmong(definitions.keySet()),
            0,
            0,
            last != null && last.version() == version ? last.fullyAt() : null,
            null),
        kept);
  }

  /**
   * Retires what a full check found changed. Returns false if any other shows that a full one is
   * due.
   */
  public boolean finish(CatalogCheck check, Link link) throws SQLException {
    Checked result = check.result();
    if (result == null) {
      return true;
    }
    if (check.isFull()) {
      check.forEachChanged(this::retire);
      Checked last = checked;
      if (last == null || last.writersFingerprint() != result.writersFingerprint()) {
        HiddenWriters writers = HiddenWriters.read(link);
        if (!writers.equals(hiddenWriters)) {
          hiddenWriters = writers;
        }
      }
    } else if (result.digest() != check.basis().digest()) {
      return false;
    }
    checked = result;
    return true;
  }

  /** Whether a definition was retired since this was last asked. */
  public boolean takeRetired() {
    return retiredAny.getAndSet(false);
  }

  /** The tables that lookups have read since this was last asked. */
  public long[] takeUsedTables() {
    return known.values().stream()
        .filter(Relation.class::isInstance)
        .map(Relation.class::cast)
        .filter(Relation::takeUse)
        .mapToLong(Relation::oid)
        .toArray();
  }

  /** By qualified name, the columns whose values are logged. */
  public SortedMap<String, List<String>> watchedTables() {
    SortedMap<String, List<String>> tables = new TreeMap<>();
    for (Definition definition : known.values()) {
      Capture capture = definition instanceof Relation table ? table.capture() : null;
      if (capture != null) {
        tables.put(definition.toString(), capture.logged().stream().sorted().toList());
      }
    }
    return tables;
  }

  static long[] relationsAmong(Set<Object> keys) {
    return keys.stream().filter(Long.class::isInstance).mapToLong(Long.class::cast).toArray();
  }

  static String[] routinesAmong(Set<Object> keys) {
    return keys.stream()
        .filter(key -> key instanceof String && !key.equals(ENVIRONMENT))
        .toArray(String[]::new);
  }

  /** For when the server may be another one, whose oids and transaction ids mean other things. */
  public void retireAll() {
    checked = null;
    known.forEach(this::retire);
  }

  private static boolean hasMoved(Link link, Relation table) throws SQLException {
    return fingerprint(link, table.oid()) != table.fingerprint();
  }

  private static long fingerprint(Link link, Object key) throws SQLException {
    return Objects.requireNonNull(fingerprints(link, Set.of(key)).get(key));
  }

  private static Map<Object, Long> fingerprints(Link link, Set<Object> keys) throws SQLException {
    return link.query(
        FINGERPRINTS,
        rows -> {
          Map<Object, Long> found = new HashMap<>();
          while (rows.next()) {
            String name = rows.getString(2);
            found.put(name == null ? (Object) rows.getLong(1) : name, rows.getLong(3));
          }
          return found;
        },
        relationsAmong(keys),
        routinesAmong(keys));
  }

  private @Nullable Definition unchanged(Object key, long fingerprint) {
    Definition definition = known.get(key);
    return definition != null && definition.fingerprint() == fingerprint && definition.isCurrent()
        ? definition
        : null;
  }

  private synchronized Definition remember(Object key, Definition fresh) {
    Definition same = unchanged(key, fresh.fingerprint());
    if (same != null) {
      return same;
    }
    Definition outdated = known.get(key);
    if (outdated != null) {
      retire(key, outdated);
    }
    known.put(key, fresh);
    version++;
    return fresh;
  }

  private void retire(Object key, Definition definition) {
    definition.retire();
    known.remove(key, definition);
    retiredAny.set(true);
  }
}
