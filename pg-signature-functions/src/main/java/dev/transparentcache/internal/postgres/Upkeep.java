package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Optional;

/** Keeps the triggers awake and the change log short. */
public final class Upkeep {
  private static final String TRIM =
      "(select transparent_cache.sweep_log() from transparent_cache.trim_log())";

  private Upkeep() {}

  /**
   * What a heartbeat has found.
   *
   * @param sweeps trimmed rows are left for {@link #trim} to delete
   * @param needsLapse a table will soon be unwatched, unless a node says that it needs it
   */
  public record Done(SessionProbe probe, boolean sweeps, boolean needsLapse) {}

  public static void heartbeat(Link link) throws SQLException {
    link.write("select transparent_cache.send_heartbeat()", ResultSet::next);
  }

  /** Deletes a batch of old rows, and returns whether more are left. */
  public static boolean trim(Link link) throws SQLException {
    return link.write("select " + TRIM, rows -> rows.next() && rows.getBoolean(1));
  }

  /**
   * A probe, the check of the installation, the heartbeat and a trim in one statement. Empty, with
   * nothing done, if the schema is not whole and of this format. For a link whose transactions are
   * read-write and READ COMMITTED by default.
   */
  public static Optional<Done> allIfWhole(Link link) throws SQLException {
    return link.query(
        SessionProbe.SQL
            + ", case when whole then (select true from transparent_cache.send_heartbeat()) end as"
            + " sent, case when whole then "
            + TRIM
            + " end as sweeps, case when whole then transparent_cache.release_tables('{}', interval"
            + " '"
            + Watching.NOTICE.toSeconds()
            + " s') end as lapse, pg_catalog.set_config('synchronous_commit', 'off', true) from"
            + " (select transparent_cache.get_format() = "
            + Installer.FORMAT
            + " and ("
            + Installer.completeSql()
            + ") as whole offset 0) checked",
        rows -> {
          SessionProbe probe = SessionProbe.read(rows);
          return rows.getBoolean("sent")
              ? Optional.of(new Done(probe, rows.getBoolean("sweeps"), rows.getBoolean("lapse")))
              : Optional.empty();
        });
  }
}
