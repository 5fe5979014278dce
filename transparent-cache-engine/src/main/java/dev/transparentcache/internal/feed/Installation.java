package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.postgres.Installer;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SchemaScript;
import dev.transparentcache.internal.postgres.SessionProbe;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Makes sure that the database is one the cache can work with, and that the schema is in it. */
public final class Installation {
  /** The SQL state. */
  public static final String NO_PRIVILEGE = "42501";

  private static final int OLDEST_POSTGRES = 14;

  private final boolean installs;
  private final Supplier<Collection<String>> mappedTables;
  private final Consumer<String> onMissing;

  /** Why nothing can be cached, in words for the log. */
  static final class Unusable extends SQLException {
    private static final long serialVersionUID = 1;

    Unusable(String reason) {
      super(reason);
    }
  }

  /** Without {@code installs}, a missing schema is reported along with the role that needs it. */
  public Installation(
      boolean installs, Supplier<Collection<String>> mappedTables, Consumer<String> onMissing) {
    this.mappedTables = mappedTables;
    this.installs = installs;
    this.onMissing = onMissing;
  }

  static Link link(Connection connection) throws SQLException {
    try {
      return new Link(connection);
    } catch (SQLException | NoClassDefFoundError e) {
      throw new Unusable(
          "it needs PostgreSQL and its pgjdbc driver, but the connections are to "
              + connection.getMetaData().getDatabaseProductName()
              + " through "
              + connection.getMetaData().getDriverName());
    }
  }

  SessionProbe check(Connection connection, Link link) throws SQLException {
    int version = connection.getMetaData().getDatabaseMajorVersion();
    if (version < OLDEST_POSTGRES) {
      throw new Unusable(
          "it needs PostgreSQL " + OLDEST_POSTGRES + " or later, but the server is " + version);
    }
    SessionProbe probe = SessionProbe.take(link);
    if (probe.standby()) {
      throw new Unusable("the server is a standby, where the change log cannot be read");
    }
    List<String> schemas = new ArrayList<>(SessionProbe.schemas(link));
    schemas.addAll(SchemaScript.schemasOf(mappedTables.get()));
    Optional<String> stranger = Installer.stranger(link, schemas);
    if (stranger.isPresent()) {
      throw new Unusable(
          "the schema transparent_cache belongs to "
              + stranger.get()
              + ", which owns neither the database nor the application's tables, so its functions"
              + " are not called");
    }
    int format = installedFormat(link, probe);
    if (format > Installer.FORMAT) {
      throw new Unusable(
          "the schema transparent_cache has format "
              + format
              + ", and this library knows formats up to "
              + Installer.FORMAT
              + "; upgrade the library");
    } else if (Installer.isComplete(link)) {
      return probe;
    } else if (!installs || Installer.isReadOnly(link)) {
      onMissing.accept(probe.context().role());
      throw new Unusable(
          (installs ? "the database is read-only by default" : "install=validate")
              + ", and the schema transparent_cache "
              + (format > 0 && format < Installer.FORMAT
                  ? "has the earlier format " + format
                  : "is missing or incomplete")
              + "; run the migration that is logged at INFO, and that TransparentCache.installSql"
              + " returns");
    }
    Installer.install(link, schemas);
    return probe;
  }

  private int installedFormat(Link link, SessionProbe probe) throws SQLException {
    try {
      return Installer.installedFormat(link);
    } catch (SQLException e) {
      if (!NO_PRIVILEGE.equals(e.getSQLState())) {
        throw e;
      }
      onMissing.accept(probe.context().role());
      throw new Unusable(
          "the role "
              + probe.context().role()
              + " may not use the schema transparent_cache; its owner must run the migration that"
              + " is logged at INFO, and that TransparentCache.installSql returns");
    }
  }
}
