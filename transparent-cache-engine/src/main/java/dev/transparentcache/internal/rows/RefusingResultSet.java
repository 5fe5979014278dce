package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.signature.Uncacheable;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.net.URL;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.NClob;
import java.sql.Ref;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.RowId;
import java.sql.SQLWarning;
import java.sql.SQLXML;
import java.sql.Statement;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.Calendar;
import java.util.Map;

/**
 * Refuses every call of {@link ResultSet} that stored rows do not take. A dynamic proxy would be
 * shorter, but would cost a hit more than all its other work.
 */
abstract class RefusingResultSet implements ResultSet {
  private static final ThreadLocal<long[]> REFUSALS = ThreadLocal.withInitial(() -> new long[1]);

  static long refusals() {
    return REFUSALS.get()[0];
  }

  static Uncacheable refusal() {
    REFUSALS.get()[0]++;
    return new Uncacheable("one of its types reads a column in a way that cannot be replayed");
  }

  @Override
  public boolean absolute(int value) {
    throw refusal();
  }

  @Override
  public void afterLast() {
    throw refusal();
  }

  @Override
  public void beforeFirst() {
    throw refusal();
  }

  @Override
  public void cancelRowUpdates() {
    throw refusal();
  }

  @Override
  public void clearWarnings() {
    throw refusal();
  }

  @Override
  public void close() {
    throw refusal();
  }

  @Override
  public void deleteRow() {
    throw refusal();
  }

  @Override
  public int findColumn(String label) {
    throw refusal();
  }

  @Override
  public boolean first() {
    throw refusal();
  }

  @Override
  public Array getArray(String label) {
    throw refusal();
  }

  @Override
  public InputStream getAsciiStream(int column) {
    throw refusal();
  }

  @Override
  public InputStream getAsciiStream(String label) {
    throw refusal();
  }

  @Deprecated
  @Override
  public BigDecimal getBigDecimal(int column, int value) {
    throw refusal();
  }

  @Override
  public BigDecimal getBigDecimal(String label) {
    throw refusal();
  }

  @Deprecated
  @Override
  public BigDecimal getBigDecimal(String label, int value) {
    throw refusal();
  }

  @Override
  public InputStream getBinaryStream(String label) {
    throw refusal();
  }

  @Override
  public Blob getBlob(String label) {
    throw refusal();
  }

  @Override
  public boolean getBoolean(String label) {
    throw refusal();
  }

  @Override
  public byte getByte(String label) {
    throw refusal();
  }

  @Override
  public byte[] getBytes(String label) {
    throw refusal();
  }

  @Override
  public Reader getCharacterStream(String label) {
    throw refusal();
  }

  @Override
  public Clob getClob(String label) {
    throw refusal();
  }

  @Override
  public int getConcurrency() {
    throw refusal();
  }

  @Override
  public String getCursorName() {
    throw refusal();
  }

  @Override
  public Date getDate(String label) {
    throw refusal();
  }

  @Override
  public Date getDate(String label, Calendar value) {
    throw refusal();
  }

  @Override
  public double getDouble(String label) {
    throw refusal();
  }

  @Override
  public int getFetchDirection() {
    throw refusal();
  }

  @Override
  public int getFetchSize() {
    throw refusal();
  }

  @Override
  public float getFloat(String label) {
    throw refusal();
  }

  @Override
  public int getHoldability() {
    throw refusal();
  }

  @Override
  public int getInt(String label) {
    throw refusal();
  }

  @Override
  public long getLong(String label) {
    throw refusal();
  }

  @Override
  public ResultSetMetaData getMetaData() {
    throw refusal();
  }

  @Override
  public Reader getNCharacterStream(int column) {
    throw refusal();
  }

  @Override
  public Reader getNCharacterStream(String label) {
    throw refusal();
  }

  @Override
  public NClob getNClob(int column) {
    throw refusal();
  }

  @Override
  public NClob getNClob(String label) {
    throw refusal();
  }

  @Override
  public String getNString(int column) {
    throw refusal();
  }

  @Override
  public String getNString(String label) {
    throw refusal();
  }

  @Override
  public Object getObject(int column, Map<String, Class<?>> value) {
    throw refusal();
  }

  @Override
  public Object getObject(String label) {
    throw refusal();
  }

  @Override
  public <T> T getObject(String label, Class<T> value) {
    throw refusal();
  }

  @Override
  public Object getObject(String label, Map<String, Class<?>> value) {
    throw refusal();
  }

  @Override
  public Ref getRef(int column) {
    throw refusal();
  }

  @Override
  public Ref getRef(String label) {
    throw refusal();
  }

  @Override
  public int getRow() {
    throw refusal();
  }

  @Override
  public RowId getRowId(int column) {
    throw refusal();
  }

  @Override
  public RowId getRowId(String label) {
    throw refusal();
  }

  @Override
  public SQLXML getSQLXML(String label) {
    throw refusal();
  }

  @Override
  public short getShort(String label) {
    throw refusal();
  }

  @Override
  public Statement getStatement() {
    throw refusal();
  }

  @Override
  public String getString(String label) {
    throw refusal();
  }

  @Override
  public Time getTime(String label) {
    throw refusal();
  }

  @Override
  public Time getTime(String label, Calendar value) {
    throw refusal();
  }

  @Override
  public Timestamp getTimestamp(String label) {
    throw refusal();
  }

  @Override
  public Timestamp getTimestamp(String label, Calendar value) {
    throw refusal();
  }

  @Override
  public int getType() {
    throw refusal();
  }

  @Override
  public URL getURL(int column) {
    throw refusal();
  }

  @Override
  public URL getURL(String label) {
    throw refusal();
  }

  @Deprecated
  @Override
  public InputStream getUnicodeStream(int column) {
    throw refusal();
  }

  @Deprecated
  @Override
  public InputStream getUnicodeStream(String label) {
    throw refusal();
  }

  @Override
  public SQLWarning getWarnings() {
    throw refusal();
  }

  @Override
  public void insertRow() {
    throw refusal();
  }

  @Override
  public boolean isAfterLast() {
    throw refusal();
  }

  @Override
  public boolean isBeforeFirst() {
    throw refusal();
  }

  @Override
  public boolean isClosed() {
    throw refusal();
  }

  @Override
  public boolean isFirst() {
    throw refusal();
  }

  @Override
  public boolean isLast() {
    throw refusal();
  }

  @Override
  public boolean isWrapperFor(Class<?> value) {
    throw refusal();
  }

  @Override
  public boolean last() {
    throw refusal();
  }

  @Override
  public void moveToCurrentRow() {
    throw refusal();
  }

  @Override
  public void moveToInsertRow() {
    throw refusal();
  }

  @Override
  public boolean next() {
    throw refusal();
  }

  @Override
  public boolean previous() {
    throw refusal();
  }

  @Override
  public void refreshRow() {
    throw refusal();
  }

  @Override
  public boolean relative(int value) {
    throw refusal();
  }

  @Override
  public boolean rowDeleted() {
    throw refusal();
  }

  @Override
  public boolean rowInserted() {
    throw refusal();
  }

  @Override
  public boolean rowUpdated() {
    throw refusal();
  }

  @Override
  public void setFetchDirection(int value) {
    throw refusal();
  }

  @Override
  public void setFetchSize(int value) {
    throw refusal();
  }

  @Override
  public <T> T unwrap(Class<T> value) {
    throw refusal();
  }

  @Override
  public void updateArray(int column, Array value) {
    throw refusal();
  }

  @Override
  public void updateArray(String label, Array value) {
    throw refusal();
  }

  @Override
  public void updateAsciiStream(int column, InputStream value) {
    throw refusal();
  }

  @Override
  public void updateAsciiStream(int column, InputStream value, int detail) {
    throw refusal();
  }

  @Override
  public void updateAsciiStream(int column, InputStream value, long detail) {
    throw refusal();
  }

  @Override
  public void updateAsciiStream(String label, InputStream value) {
    throw refusal();
  }

  @Override
  public void updateAsciiStream(String label, InputStream value, int detail) {
    throw refusal();
  }

  @Override
  public void updateAsciiStream(String label, InputStream value, long detail) {
    throw refusal();
  }

  @Override
  public void updateBigDecimal(int column, BigDecimal value) {
    throw refusal();
  }

  @Override
  public void updateBigDecimal(String label, BigDecimal value) {
    throw refusal();
  }

  @Override
  public void updateBinaryStream(int column, InputStream value) {
    throw refusal();
  }

  @Override
  public void updateBinaryStream(int column, InputStream value, int detail) {
    throw refusal();
  }

  @Override
  public void updateBinaryStream(int column, InputStream value, long detail) {
    throw refusal();
  }

  @Override
  public void updateBinaryStream(String label, InputStream value) {
    throw refusal();
  }

  @Override
  public void updateBinaryStream(String label, InputStream value, int detail) {
    throw refusal();
  }

  @Override
  public void updateBinaryStream(String label, InputStream value, long detail) {
    throw refusal();
  }

  @Override
  public void updateBlob(int column, InputStream value) {
    throw refusal();
  }

  @Override
  public void updateBlob(int column, InputStream value, long detail) {
    throw refusal();
  }

  @Override
  public void updateBlob(int column, Blob value) {
    throw refusal();
  }

  @Override
  public void updateBlob(String label, InputStream value) {
    throw refusal();
  }

  @Override
  public void updateBlob(String label, InputStream value, long detail) {
    throw refusal();
  }

  @Override
  public void updateBlob(String label, Blob value) {
    throw refusal();
  }

  @Override
  public void updateBoolean(int column, boolean value) {
    throw refusal();
  }

  @Override
  public void updateBoolean(String label, boolean value) {
    throw refusal();
  }

  @Override
  public void updateByte(int column, byte value) {
    throw refusal();
  }

  @Override
  public void updateByte(String label, byte value) {
    throw refusal();
  }

  @Override
  public void updateBytes(int column, byte[] value) {
    throw refusal();
  }

  @Override
  public void updateBytes(String label, byte[] value) {
    throw refusal();
  }

  @Override
  public void updateCharacterStream(int column, Reader value) {
    throw refusal();
  }

  @Override
  public void updateCharacterStream(int column, Reader value, int detail) {
    throw refusal();
  }

  @Override
  public void updateCharacterStream(int column, Reader value, long detail) {
    throw refusal();
  }

  @Override
  public void updateCharacterStream(String label, Reader value) {
    throw refusal();
  }

  @Override
  public void updateCharacterStream(String label, Reader value, int detail) {
    throw refusal();
  }

  @Override
  public void updateCharacterStream(String label, Reader value, long detail) {
    throw refusal();
  }

  @Override
  public void updateClob(int column, Reader value) {
    throw refusal();
  }

  @Override
  public void updateClob(int column, Reader value, long detail) {
    throw refusal();
  }

  @Override
  public void updateClob(int column, Clob value) {
    throw refusal();
  }

  @Override
  public void updateClob(String label, Reader value) {
    throw refusal();
  }

  @Override
  public void updateClob(String label, Reader value, long detail) {
    throw refusal();
  }

  @Override
  public void updateClob(String label, Clob value) {
    throw refusal();
  }

  @Override
  public void updateDate(int column, Date value) {
    throw refusal();
  }

  @Override
  public void updateDate(String label, Date value) {
    throw refusal();
  }

  @Override
  public void updateDouble(int column, double value) {
    throw refusal();
  }

  @Override
  public void updateDouble(String label, double value) {
    throw refusal();
  }

  @Override
  public void updateFloat(int column, float value) {
    throw refusal();
  }

  @Override
  public void updateFloat(String label, float value) {
    throw refusal();
  }

  @Override
  public void updateInt(int column, int value) {
    throw refusal();
  }

  @Override
  public void updateInt(String label, int value) {
    throw refusal();
  }

  @Override
  public void updateLong(int column, long value) {
    throw refusal();
  }

  @Override
  public void updateLong(String label, long value) {
    throw refusal();
  }

  @Override
  public void updateNCharacterStream(int column, Reader value) {
    throw refusal();
  }

  @Override
  public void updateNCharacterStream(int column, Reader value, long detail) {
    throw refusal();
  }

  @Override
  public void updateNCharacterStream(String label, Reader value) {
    throw refusal();
  }

  @Override
  public void updateNCharacterStream(String label, Reader value, long detail) {
    throw refusal();
  }

  @Override
  public void updateNClob(int column, Reader value) {
    throw refusal();
  }

  @Override
  public void updateNClob(int column, Reader value, long detail) {
    throw refusal();
  }

  @Override
  public void updateNClob(int column, NClob value) {
    throw refusal();
  }

  @Override
  public void updateNClob(String label, Reader value) {
    throw refusal();
  }

  @Override
  public void updateNClob(String label, Reader value, long detail) {
    throw refusal();
  }

  @Override
  public void updateNClob(String label, NClob value) {
    throw refusal();
  }

  @Override
  public void updateNString(int column, String value) {
    throw refusal();
  }

  @Override
  public void updateNString(String label, String value) {
    throw refusal();
  }

  @Override
  public void updateNull(int column) {
    throw refusal();
  }

  @Override
  public void updateNull(String label) {
    throw refusal();
  }

  @Override
  public void updateObject(int column, Object value) {
    throw refusal();
  }

  @Override
  public void updateObject(int column, Object value, int detail) {
    throw refusal();
  }

  @Override
  public void updateObject(String label, Object value) {
    throw refusal();
  }

  @Override
  public void updateObject(String label, Object value, int detail) {
    throw refusal();
  }

  @Override
  public void updateRef(int column, Ref value) {
    throw refusal();
  }

  @Override
  public void updateRef(String label, Ref value) {
    throw refusal();
  }

  @Override
  public void updateRow() {
    throw refusal();
  }

  @Override
  public void updateRowId(int column, RowId value) {
    throw refusal();
  }

  @Override
  public void updateRowId(String label, RowId value) {
    throw refusal();
  }

  @Override
  public void updateSQLXML(int column, SQLXML value) {
    throw refusal();
  }

  @Override
  public void updateSQLXML(String label, SQLXML value) {
    throw refusal();
  }

  @Override
  public void updateShort(int column, short value) {
    throw refusal();
  }

  @Override
  public void updateShort(String label, short value) {
    throw refusal();
  }

  @Override
  public void updateString(int column, String value) {
    throw refusal();
  }

  @Override
  public void updateString(String label, String value) {
    throw refusal();
  }

  @Override
  public void updateTime(int column, Time value) {
    throw refusal();
  }

  @Override
  public void updateTime(String label, Time value) {
    throw refusal();
  }

  @Override
  public void updateTimestamp(int column, Timestamp value) {
    throw refusal();
  }

  @Override
  public void updateTimestamp(String label, Timestamp value) {
    throw refusal();
  }
}
