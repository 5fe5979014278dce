package dev.transparentcache.internal.read;

import dev.transparentcache.internal.containment.Remainder;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.jdbc.Rebinding;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.Found;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.rows.Sizes;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a remainder has read, all under the probe's snapshot.
 *
 * @param nanos how long its round trip took
 */
record RemainderRows(SessionProbe probe, ResultRows rows, long nanos) {
  static RemainderRows fetch(
      Remainder remainder,
      Outline outline,
      RowsKey key,
      Link link,
      Select select,
      int maxSeconds,
      long maxBytes,
      long rowsThatFit)
      throws SQLException {
    List<Object> values = new ArrayList<>();
    remainder
        .sql()
        .parameters()
        .forEach(parameter -> values.add(Rebinding.of(key.values()[parameter])));
    values.addAll(remainder.values());
    outline.tables().forEach(table -> values.add(table.name()));
    // Rounded up, since each limit makes another statement.
    int limit = (int) Math.min(2 * Long.highestOneBit(rowsThatFit + 1), Integer.MAX_VALUE);
    String sql = remainder.sql().text(limit);
    select.sending(sql);
    long start = Ticks.now();
    return link.select(
        sql,
        maxSeconds,
        result -> {
          long nanos = Ticks.now() - start;
          int header = remainder.width() + 2;
          result.next();
          SessionProbe probe = SessionProbe.read(result, header);
          Found.requireStamp(result, header);
          List<@Nullable Object> cells = new ArrayList<>();
          int count = 0;
          for (long bytes = 0; result.next(); count++) {
            @Nullable Object[] row = key.reading().read(result, 0);
            cells.addAll(Arrays.asList(row));
            bytes += Sizes.of(row);
            if (bytes > maxBytes || count + 1 == limit) {
              throw new Uncacheable("it is larger than " + Settings.PREFIX + "max_result_size");
            }
          }
          return new RemainderRows(probe, new ResultRows(cells.toArray(), count), nanos);
        },
        values);
  }
}
