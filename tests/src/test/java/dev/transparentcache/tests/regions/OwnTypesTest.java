package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.TimeZone;
import org.hibernate.type.descriptor.ValueExtractor;
import org.hibernate.type.descriptor.WrapperOptions;
import org.hibernate.type.descriptor.java.JavaType;
import org.hibernate.type.descriptor.jdbc.BasicExtractor;
import org.hibernate.type.descriptor.jdbc.VarcharJdbcType;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** An application's own types get from a hit what they would get from the driver. */
class OwnTypesTest {
  private static final ThreadLocal<String> ZONE = ThreadLocal.withInitial(() -> "UTC");

  abstract static class Reads extends VarcharJdbcType {
    abstract Object read(ResultSet row, int column) throws SQLException;

    @Override
    public <X> ValueExtractor<X> getExtractor(JavaType<X> type) {
      return new BasicExtractor<>(type, this) {
        @Override
        protected X doExtract(ResultSet row, int column, WrapperOptions options)
            throws SQLException {
          return type.wrap(String.valueOf(read(row, column)), options);
        }

        @Override
        protected X doExtract(java.sql.CallableStatement call, int index, WrapperOptions options) {
          throw new UnsupportedOperationException();
        }

        @Override
        protected X doExtract(
            java.sql.CallableStatement call, String name, WrapperOptions options) {
          throw new UnsupportedOperationException();
        }
      };
    }
  }

  public static class InTheUsersZone extends Reads {
    @Override
    Object read(ResultSet row, int column) throws SQLException {
      return row.getTimestamp(column, new GregorianCalendar(TimeZone.getTimeZone(ZONE.get())))
          .toInstant();
    }
  }

  public static class LooksTwice extends Reads {
    @Override
    Object read(ResultSet row, int column) throws SQLException {
      return row.getString(column) == null ? null : row.getInt(column);
    }
  }

  @Entity(name = "Event")
  @Table(name = "event")
  static class Event {
    @Id int id;

    @org.hibernate.annotations.JdbcType(InTheUsersZone.class)
    String at;

    @org.hibernate.annotations.JdbcType(LooksTwice.class)
    String size;
  }

  @AutoClose
  private final App app =
      App.with(
              "create table event (id int primary key, at timestamp, size int); insert into event"
                  + " values (1, '2020-01-01', 5)")
          .entities(Event.class)
          .set("hibernate.hbm2ddl.auto", "none")
          .option("reuse_rows", false)
          .start();

  @Test
  void aCalendarFromAnywhereIsInTheKey() {
    Read at = app.hql("select at from Event").cache();
    List<String> inUtc = at.uncached();
    try {
      ZONE.set("Asia/Tokyo");
      assertThat(at.assertMiss().assertHit().uncached()).isNotEqualTo(inUtc);
    } finally {
      ZONE.remove();
    }
    at.assertHit();
  }

  @Test
  void gettersThatDependOnTheValueRunUncached() {
    assertThat(
            app.hql("select size from Event").assertNeverCached("cannot be replayed").run().rows())
        .containsExactly("[5]");
  }
}
