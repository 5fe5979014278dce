package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Uncacheable;
import java.math.BigDecimal;
import java.sql.Date;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.SimpleTimeZone;
import java.util.UUID;
import org.postgresql.util.PGobject;

/** Binds what {@link BindRecorder} has recorded to a statement of the cache's own. */
public final class Rebinding {
  private Rebinding() {}

  /**
   * A value for a {@link Link}. Throws {@link Uncacheable} if the driver might not send the same
   * again.
   */
  public static Object of(Object value) {
    if (value instanceof BoundValue.Null absent) {
      return parameter((statement, at) -> statement.setNull(at, absent.sqlType()));
    } else if (value instanceof BoundValue.Untyped untyped) {
      return parameter((statement, at) -> statement.setObject(at, untyped.text(), Types.OTHER));
    } else if (value instanceof BoundValue.Typed typed) {
      return parameter(
          (statement, at) -> {
            PGobject object = new PGobject();
            object.setType(typed.type());
            object.setValue(typed.text());
            statement.setObject(at, object);
          });
    } else if (value instanceof BoundValue.Moment moment) {
      return parameter((statement, at) -> bind(statement, at, moment));
    } else if (value instanceof BoundValue.Elements array
        && array.values().stream().allMatch(Rebinding::isPlainElement)) {
      Object[] elements =
          array.values().stream()
              .map(element -> element instanceof BoundValue.Null ? null : element)
              .toArray();
      return parameter(
          (statement, at) ->
              statement.setArray(
                  at, statement.getConnection().createArrayOf(array.type(), elements)));
    } else if (value instanceof BoundValue.Opaque opaque
        && opaque.parts().get(0) instanceof Integer type
        && !(opaque.parts().get(1) instanceof BoundValue)) {
      return parameter((statement, at) -> statement.setObject(at, opaque.parts().get(1), type));
    } else if (value instanceof BoundValue) {
      throw new Uncacheable("it binds a value that cannot be bound again from its key");
    }
    return value;
  }

  private static boolean isPlainElement(Object element) {
    return element instanceof BoundValue.Null
        || element instanceof String
        || element instanceof Long
        || element instanceof Integer
        || element instanceof Short
        || element instanceof BigDecimal
        || element instanceof UUID;
  }

  private static void bind(PreparedStatement statement, int at, BoundValue.Moment moment)
      throws SQLException {
    Calendar calendar = new GregorianCalendar(new SimpleTimeZone(moment.offsetMillis(), "bound"));
    switch (moment.sqlType()) {
      case Types.DATE -> statement.setDate(at, new Date(moment.epochMillis()), calendar);
      case Types.TIME -> statement.setTime(at, new Time(moment.epochMillis()), calendar);
      default -> {
        Timestamp timestamp = new Timestamp(moment.epochMillis());
        timestamp.setNanos(moment.nanos());
        statement.setTimestamp(at, timestamp, calendar);
      }
    }
  }

  private static Link.Parameter parameter(Link.Parameter binder) {
    return binder;
  }
}
