package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.rows.Getter.Kind;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.SQLXML;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.Calendar;
import org.jspecify.annotations.Nullable;

/** Turns each getter that can be replayed into a request for one cell. */
abstract class CellResultSet extends RefusingResultSet {
  private boolean wasNull;

  abstract @Nullable Object cell(
      int column, Kind kind, @Nullable Calendar calendar, @Nullable Class<?> type);

  @Override
  public final boolean wasNull() {
    return wasNull;
  }

  @Override
  public final @Nullable String getString(int column) {
    return (String) shared(column, Kind.STRING);
  }

  @Override
  public final boolean getBoolean(int column) {
    return shared(column, Kind.BOOLEAN) instanceof Boolean value && value;
  }

  @Override
  public final byte getByte(int column) {
    return shared(column, Kind.BYTE) instanceof Byte value ? value : 0;
  }

  @Override
  public final short getShort(int column) {
    return shared(column, Kind.SHORT) instanceof Short value ? value : 0;
  }

  @Override
  public final int getInt(int column) {
    return shared(column, Kind.INT) instanceof Integer value ? value : 0;
  }

  @Override
  public final long getLong(int column) {
    return shared(column, Kind.LONG) instanceof Long value ? value : 0;
  }

  @Override
  public final float getFloat(int column) {
    return shared(column, Kind.FLOAT) instanceof Float value ? value : 0;
  }

  @Override
  public final double getDouble(int column) {
    return shared(column, Kind.DOUBLE) instanceof Double value ? value : 0;
  }

  @Override
  public final @Nullable BigDecimal getBigDecimal(int column) {
    return (BigDecimal) shared(column, Kind.DECIMAL);
  }

  @Override
  public final byte @Nullable [] getBytes(int column) {
    return (byte[]) copied(column, Kind.BYTES, null, null);
  }

  @Override
  public final @Nullable Date getDate(int column) {
    return getDate(column, null);
  }

  @Override
  public final @Nullable Date getDate(int column, @Nullable Calendar calendar) {
    return (Date) copied(column, Kind.DATE, calendar, null);
  }

  @Override
  public final @Nullable Time getTime(int column) {
    return getTime(column, null);
  }

  @Override
  public final @Nullable Time getTime(int column, @Nullable Calendar calendar) {
    return (Time) copied(column, Kind.TIME, calendar, null);
  }

  @Override
  public final @Nullable Timestamp getTimestamp(int column) {
    return getTimestamp(column, null);
  }

  @Override
  public final @Nullable Timestamp getTimestamp(int column, @Nullable Calendar calendar) {
    return (Timestamp) copied(column, Kind.TIMESTAMP, calendar, null);
  }

  @Override
  public final @Nullable Object getObject(int column) {
    return copied(column, Kind.OBJECT, null, null);
  }

  @Override
  public final <T> @Nullable T getObject(int column, Class<T> type) {
    return type.cast(copied(column, Kind.OBJECT, null, type));
  }

  @Override
  public final @Nullable Array getArray(int column) {
    return (Array) shared(column, Kind.ARRAY);
  }

  @Override
  public final @Nullable InputStream getBinaryStream(int column) {
    return shared(column, Kind.BYTES) instanceof byte[] bytes
        ? new ByteArrayInputStream(bytes.clone())
        : null;
  }

  @Override
  public final @Nullable Reader getCharacterStream(int column) {
    return shared(column, Kind.STRING) instanceof String text ? new StringReader(text) : null;
  }

  @Override
  public final @Nullable SQLXML getSQLXML(int column) {
    if (!(shared(column, Kind.XML) instanceof String text)) {
      return null;
    }
    return Proxies.of(
        SQLXML.class,
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "getString" -> text;
              case "free" -> null;
              default -> throw refusal();
            });
  }

  @Override
  public final @Nullable Blob getBlob(int column) {
    return (Blob) shared(column, Kind.LARGE_OBJECT);
  }

  @Override
  public final @Nullable Clob getClob(int column) {
    return (Clob) shared(column, Kind.LARGE_OBJECT);
  }

  private @Nullable Object shared(int column, Kind kind) {
    Object value = cell(column, kind, null, null);
    wasNull = value == null;
    return value;
  }

  private @Nullable Object copied(
      int column, Kind kind, @Nullable Calendar calendar, @Nullable Class<?> type) {
    Object value = cell(column, kind, calendar, type);
    wasNull = value == null;
    return value == null ? null : Cells.copy(value);
  }
}
