package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Predicate;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;

/** Reads the sort keys of a result's current row. */
public final class PageEnd {
  private PageEnd() {}

  /** As many leading keys as can be read exactly. */
  public static List<Object> read(Page page, ResultSet row) throws SQLException {
    List<Object> values = new ArrayList<>();
    for (Predicate.SortKey key : page.orderedKeys()) {
      Object value = read(row, page.resultColumns().get(values.size()), key.field().column());
      if (value == Values.Special.UNKNOWN) {
        break;
      }
      values.add(value);
    }
    return List.copyOf(values);
  }

  /** One column, as {@link Values} has it. */
  public static Object read(ResultSet row, int position, Attribute column) throws SQLException {
    // The driver's text for these depends on the JVM's zone and the transfer format.
    Class<?> type =
        switch (column.type().kind()) {
          case DATE -> LocalDate.class;
          case TIME -> LocalTime.class;
          case TIMESTAMP -> LocalDateTime.class;
          case TIMESTAMPTZ -> OffsetDateTime.class;
          default -> null;
        };
    if (type == null) {
      return Values.parse(column.type(), row.getString(position));
    }
    Object value = row.getObject(position, type);
    if (value == null) {
      return Values.Special.NULL;
    }
    Span span = Span.of(value, column);
    return span != null && span.isPoint() ? span.low() : Values.Special.UNKNOWN;
  }
}
