package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.incremental.Anchor;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Recipe;
import dev.transparentcache.internal.incremental.ResidualKeys;
import dev.transparentcache.internal.match.PageEnd;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.LogHeader;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.Oid;
import org.postgresql.jdbc.PgResultSet;

/** What a basis query or a residual query has read, all under one snapshot. */
public final class Found {
  /** Built-in types by oid. A computed value of any other cannot be compared. */
  private static final Map<Integer, String> TYPES =
      Map.of(
          Oid.INT2,
          "int2",
          Oid.INT4,
          "int4",
          Oid.INT8,
          "int8",
          Oid.NUMERIC,
          "numeric",
          Oid.FLOAT4,
          "float4",
          Oid.FLOAT8,
          "float8",
          Oid.BOOL,
          "bool",
          Oid.DATE,
          "date",
          Oid.TIMESTAMP,
          "timestamp",
          Oid.TIMESTAMPTZ,
          "timestamptz");

  private static final Set<Integer> TEXT_TYPES = Set.of(Oid.TEXT, Oid.VARCHAR);

  private final SessionProbe probe;
  private final long nanos;

  private final String stamp;
  private final List<Optional<Attribute>> noteTypes = new ArrayList<>();
  private final List<Line> lines = new ArrayList<>();
  private final List<Set<Object>> keys = new ArrayList<>();

  /** The result is too large for its recipe. */
  public static final class TooLarge extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooLarge() {
      super(null, null, false, false);
    }
  }

  /** Reads a result as {@code BasisSql} describes it. The cursor is that of a residual query. */
  Found(Frame frame, ResultSet rows, long nanos, int maxRows, @Nullable Cursor since)
      throws SQLException {

    this.nanos = nanos;
    int header = frame.basis().width() + 2;
    if (!rows.next()) {
      throw lost();
    }
    this.probe = SessionProbe.read(rows, header);
    this.stamp = requireStamp(rows, header);
    if (since != null) {
      readKeys(frame.recipe(), rows, header + SessionProbe.WIDTH + 1, since);
    }
    for (Item note : frame.recipe().notes()) {
      noteTypes.add(
          note.exact() != null
              ? Optional.of(note.exact().type())
                  .filter(type -> type.type().kind() != ColumnType.Kind.OTHER || type.isText())
              : typeOf(
                  rows.unwrap(PgResultSet.class)
                      .getColumnOID(frame.basis().noteColumn(noteTypes.size()))));
    }

    long bytes = 0;
    while (rows.next()) {
      Line line = readLine(frame, rows);
      lines.add(line);
      bytes += line.bytes();
      if (lines.size() > maxRows || bytes > frame.maxBytes()) {
        throw new TooLarge();
      }
    }
  }

  public SessionProbe probe() {
    return probe;
  }

  /** How long its round trip took. */
  public long nanos() {
    return nanos;
  }

  public Snapshot snapshot() {
    return probe.snapshot();
  }

  public String stamp() {
    return stamp;
  }

  List<Line> lines() {
    return lines;
  }

  boolean isComparable(int note) {
    return noteTypes.get(note).map(type -> type.type().ordered()).orElse(false);
  }

  /** For each anchor, the values that a residual query has found. */
  List<Set<Object>> keys() {
    return keys;
  }

  private void readKeys(Recipe recipe, ResultSet header, int first, Cursor since)
      throws SQLException {
    if (!LogHeader.read(header, first, first + 1).continues(since)
        || header.getBoolean(first + 2)) {
      throw lost();
    }
    for (Anchor anchor : recipe.anchors()) {
      Object[] texts = Objects.requireNonNull(Link.array(header, first + 3 + keys.size()));
      if (texts.length > ResidualKeys.MAX_KEYS) {
        throw Residual.tooWide();
      }
      keys.add(
          Arrays.stream(texts)
              .map(text -> Inexact.known(Values.parse(anchor.field().type(), (String) text)))
              .collect(Collectors.toSet()));
    }
  }

  /**
   * Reads the stamp of a header that begins at this column. The getters were chosen for the types
   * that it vouches for.
   */
  public static String requireStamp(ResultSet row, int header) throws SQLException {
    String stamp = row.getString(header + SessionProbe.WIDTH);
    if (stamp == null) {
      throw new Uncacheable("the columns of one of its tables have changed");
    }
    return stamp;
  }

  private Line readLine(Frame frame, ResultSet row) throws SQLException {
    @Nullable Object[] cells =
        frame.recipe().tallies() == null ? frame.reading().read(row, 0) : new Object[0];
    Object[] notes = new Object[noteTypes.size()];
    for (int i = 0; i < notes.length; i++) {
      int column = frame.basis().noteColumn(i);
      Attribute type = noteTypes.get(i).orElse(null);
      notes[i] =
          type != null
              ? PageEnd.read(row, column, type)
              : row.getBytes(column) == null ? Values.Special.NULL : Values.Special.UNKNOWN;
    }
    Line line = Line.of(cells, List.of(notes));
    line.notesAt(frame.basis().anchorNotes()).forEach(Inexact::known);
    return line;
  }

  /** Computed text is of no known collation, so it is only told apart. */
  private static Optional<Attribute> typeOf(int oid) {
    return Optional.ofNullable(TEXT_TYPES.contains(oid) ? "unsorted" : TYPES.get(oid))
        .map(Attribute::computed);
  }

  private static Uncacheable lost() {
    return new Uncacheable("a change that came during its residual query was not known row by row");
  }
}
