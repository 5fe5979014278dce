package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/**
 * What the server says of a connection at one moment.
 *
 * @param server what {@code get_server} would return
 * @param writing the transaction has an id, so it has written or locked rows
 * @param searchPath as it is spelt
 */
public record SessionProbe(
    Snapshot snapshot,
    SessionContext context,
    String server,
    boolean writing,
    boolean standby,
    boolean hasTemporarySchema,
    String searchPath) {

  /** Uses nothing but built-in functions, so it cannot fail the transaction it runs in. */
  public static final String SQL =
      "select "
          + SessionContext.SQL
          + ", pg_catalog.pg_current_snapshot(), extract(epoch from"
          + " pg_catalog.pg_postmaster_start_time()), pg_catalog.pg_current_xact_id_if_assigned()"
          + " is not null, pg_catalog.pg_is_in_recovery(), pg_catalog.pg_my_temp_schema(),"
          + " pg_catalog.current_setting('search_path')";

  /** The number of its columns. */
  public static final int WIDTH = 9;

  /** Reads the result of {@link #SQL}. */
  public static SessionProbe read(ResultSet rows) throws SQLException {
    rows.next();
    return read(rows, 1);
  }

  /** Reads its columns from a place in the current row on. */
  public static SessionProbe read(ResultSet row, int first) throws SQLException {
    SessionContext context = SessionContext.read(row, first);
    return new SessionProbe(
        Snapshot.parse(row.getString(first + 3)),
        context,
        row.getBigDecimal(first + 4).toPlainString() + "/" + context.database(),
        row.getBoolean(first + 5),
        row.getBoolean(first + 6),
        row.getLong(first + 7) != 0,
        row.getString(first + 8));
  }

  public static SessionProbe take(Link link) throws SQLException {
    return link.ask(SQL, SessionProbe::read);
  }

  /** The schemas that a value of search_path would give the link's role. */
  public static String resolve(Link link, String searchPath) throws SQLException {
    return link.query(
        "select pg_catalog.set_config('search_path', ?, true); select"
            + " pg_catalog.current_schemas(false)::text",
        rows -> {
          rows.next();
          return rows.getString(1);
        },
        searchPath);
  }

  /** The schemas in which the connection looks for a name, in order, temporary ones left out. */
  public static List<String> schemas(Link link) throws SQLException {
    return link.ask(
        "select pg_catalog.current_schemas(true)::text[]",
        rows -> {
          rows.next();
          return Link.strings(rows, 1).stream()
              .filter(name -> !name.startsWith("pg_temp_"))
              .toList();
        });
  }

  public static Set<String> temporaryRelations(Link link) throws SQLException {
    return link.query(
        "select relname from pg_catalog.pg_class where relnamespace ="
            + " pg_catalog.pg_my_temp_schema()",
        Link::firstColumn);
  }
}
