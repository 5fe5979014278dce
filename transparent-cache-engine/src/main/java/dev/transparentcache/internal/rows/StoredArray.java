package dev.transparentcache.internal.rows;

import java.io.Serializable;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Map;

/** An SQL array that needs no connection. Its elements are copied for each caller. */
@SuppressWarnings("serial") // the elements are serializable
public record StoredArray(String baseTypeName, int baseType, Object elements, String text)
    implements Array, Serializable {

  static StoredArray of(Array array) throws SQLException {
    return new StoredArray(
        array.getBaseTypeName(),
        array.getBaseType(),
        Cells.copy(array.getArray()),
        array.toString());
  }

  @Override
  public String getBaseTypeName() {
    return baseTypeName;
  }

  @Override
  public int getBaseType() {
    return baseType;
  }

  @Override
  public Object getArray() {
    return Cells.copy(elements);
  }

  @Override
  public Object getArray(Map<String, Class<?>> types) {
    throw RefusingResultSet.refusal();
  }

  @Override
  public Object getArray(long index, int count) {
    throw RefusingResultSet.refusal();
  }

  @Override
  public Object getArray(long index, int count, Map<String, Class<?>> types) {
    throw RefusingResultSet.refusal();
  }

  @Override
  public ResultSet getResultSet() {
    throw RefusingResultSet.refusal();
  }

  @Override
  public ResultSet getResultSet(Map<String, Class<?>> types) {
    throw RefusingResultSet.refusal();
  }

  @Override
  public ResultSet getResultSet(long index, int count) {
    throw RefusingResultSet.refusal();
  }

  @Override
  public ResultSet getResultSet(long index, int count, Map<String, Class<?>> types) {
    throw RefusingResultSet.refusal();
  }

  @Override
  public void free() {}

  @Override
  public String toString() {
    return text;
  }
}
