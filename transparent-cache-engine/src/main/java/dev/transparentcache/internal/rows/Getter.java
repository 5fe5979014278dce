package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLXML;
import java.sql.Types;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.Objects;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * One way to read a column. What the driver returns depends on it, so it is part of the key.
 *
 * @param zone in which a date or time is read, if the getter may return one; otherwise empty
 * @param calendar whether that zone is passed, or is the JVM's
 * @param type what {@code getObject} is asked for, if anything
 */
public record Getter(Kind kind, String zone, boolean calendar, @Nullable Class<?> type) {
  public enum Kind {
    STRING,
    BOOLEAN,
    BYTE,
    SHORT,
    INT,
    LONG,
    FLOAT,
    DOUBLE,
    DECIMAL,
    BYTES,
    DATE,
    TIME,
    TIMESTAMP,
    OBJECT,
    ARRAY,
    XML,
    /** Only its NULL can be kept, since a large object can change without its row. */
    LARGE_OBJECT
  }

  static Getter of(Kind kind, @Nullable Calendar calendar, @Nullable Class<?> type) {
    String zone =
        switch (kind) {
          case DATE, TIME, TIMESTAMP, OBJECT, ARRAY ->
              nameOf(calendar == null ? TimeZone.getDefault() : calendar.getTimeZone());
          default -> "";
        };
    return new Getter(kind, zone, calendar != null, type);
  }

  /** Whether this stands for the call. The JVM's zone is that of the moment of the lookup. */
  boolean answers(Kind asked, @Nullable Calendar given, @Nullable Class<?> askedType) {
    return kind == asked
        && Objects.equals(type, askedType)
        && (given == null ? !calendar : calendar && zone.equals(given.getTimeZone().getID()));
  }

  /** The column of the current row, in the form that {@link Cells} keeps. */
  public @Nullable Object read(ResultSet row, int column) throws SQLException {
    Object value =
        switch (kind) {
          case STRING, LARGE_OBJECT -> row.getString(column);
          case BOOLEAN -> row.getBoolean(column);
          case BYTE -> row.getByte(column);
          case SHORT -> row.getShort(column);
          case INT -> row.getInt(column);
          case LONG -> row.getLong(column);
          case FLOAT -> row.getFloat(column);
          case DOUBLE -> row.getDouble(column);
          case DECIMAL -> row.getBigDecimal(column);
          case BYTES -> row.getBytes(column);
          case DATE -> row.getDate(column, newCalendar());
          case TIME -> row.getTime(column, newCalendar());
          case TIMESTAMP -> row.getTimestamp(column, newCalendar());
          case OBJECT -> readObject(row, column);
          case ARRAY -> row.getArray(column);
          case XML -> row.getSQLXML(column);
        };
    if (value == null || row.wasNull()) {
      return null;
    }
    return switch (kind) {
      case ARRAY -> StoredArray.of((Array) value);
      case XML -> ((SQLXML) value).getString();
      case LARGE_OBJECT ->
          throw new Uncacheable("it reads a large object, which can change without its row");
      default -> Cells.keep(value);
    };
  }

  private @Nullable Object readObject(ResultSet row, int column) throws SQLException {
    // Reading a cursor uses it up.
    if (type == null && row.getMetaData().getColumnType(column) == Types.REF_CURSOR) {
      throw RefusingResultSet.refusal();
    }
    return type == null ? row.getObject(column) : row.getObject(column, type);
  }

  private @Nullable Calendar newCalendar() {
    return calendar ? new GregorianCalendar(TimeZone.getTimeZone(zone)) : null;
  }

  private static String nameOf(TimeZone zone) {
    if (!zone.hasSameRules(TimeZone.getTimeZone(zone.getID()))) {
      throw new Uncacheable("it reads a time in a zone that has no standard name");
    }
    return zone.getID();
  }
}
