package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** Looks for the schema, puts it in place, and removes it. */
public final class Installer {
  /** The version of the stored format that this library reads and writes. */
  public static final int FORMAT = 2;

  static final String IS_READ_ONLY =
      "pg_catalog.current_setting('default_transaction_read_only')::boolean";

  private static final String LOCK_NOT_AVAILABLE = "55P03";

  private Installer() {}

  /** The installed format's version, or 0 if there is no schema. */
  public static int installedFormat(Link link) throws SQLException {
    boolean present =
        link.query(
            "select pg_catalog.to_regproc('transparent_cache.get_format') is not null"
                + " and pg_catalog.to_regclass('transparent_cache.format') is not null",
            rows -> rows.next() && rows.getBoolean(1));
    return present
        ? link.query(
            "select transparent_cache.get_format()", rows -> rows.next() ? rows.getInt(1) : 0)
        : 0;
  }

  /** Whether nothing is missing from the schema. */
  public static boolean isComplete(Link link) throws SQLException {
    return link.query(completeSql(), rows -> rows.next() && rows.getBoolean(1));
  }

  /** Whether the database, the role or the pool forbids writes by default, and so DDL. */
  public static boolean isReadOnly(Link link) throws SQLException {
    return link.query("select " + IS_READ_ONLY, rows -> rows.next() && rows.getBoolean(1));
  }

  /** The schema's owner, if that role has nothing to do with the tables of these schemas. */
  public static Optional<String> stranger(Link link, List<String> schemas) throws SQLException {
    return link
        .query(
            Scripts.read("catalog/find_stranger"),
            Link::firstColumn,
            (Object) schemas.toArray(String[]::new))
        .stream()
        .findAny();
  }

  /**
   * Installs or migrates the schema, or puts back what was dropped from it, after which every node
   * flushes. Of nodes that try together, one does it and the others find it done.
   *
   * @param schemas those of the application's tables
   */
  public static void install(Link link, List<String> schemas) throws SQLException {
    link.define(
        """
        set local search_path = pg_catalog; set local lock_timeout = '3s';
        select pg_advisory_xact_lock(hashtext('transparent_cache'));
        set local lock_timeout = '20ms';
        do $install$ begin
          if (%s) is not true then execute $script$%s$script$; end if;
        end $install$\
        """
            .formatted(completeSql(), SchemaScript.schema(SchemaScript.array(schemas))),
        ResultSet::next);
  }

  /** Removes the triggers and the schema, or returns false if a lock is in the way. */
  public static boolean uninstall(Link link) throws SQLException {
    try {
      link.write(
          """
          do $remove$ begin
            if pg_catalog.to_regnamespace('transparent_cache') is not null then
              if pg_catalog.to_regproc('transparent_cache.uninstall') is null then
                execute $script$%s$script$;
              end if;
              perform transparent_cache.uninstall();
            end if;
          end $remove$; select 1\
          """
              .formatted(Scripts.read("uninstall")),
          ResultSet::next);
      return true;
    } catch (SQLException e) {
      if (LOCK_NOT_AVAILABLE.equals(e.getSQLState())) {
        return false;
      }
      throw e;
    }
  }

  static String completeSql() {
    return Scripts.statement("catalog/check_complete")
        .replace(":functions", SchemaScript.array(SchemaScript.FUNCTIONS));
  }
}
