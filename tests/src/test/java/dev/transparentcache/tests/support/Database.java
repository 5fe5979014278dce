package dev.transparentcache.tests.support;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** A database owned by the role {@code app}, which is no superuser. Its methods use plain JDBC. */
public record Database(int port, String name) {
  public static final String OWNER = "app";
  public static final String SUPERUSER = "postgres";

  public static Database create(int port, String name) {
    new Database(port, "postgres")
        .executeAs(
            SUPERUSER,
            "do $$ begin create role app login; exception when duplicate_object then null; end $$",
            "create database " + name + " owner app");
    Database database = new Database(port, name);
    database.executeAs(SUPERUSER, "alter schema public owner to app");
    return database;
  }

  public String url() {
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + name;
  }

  public Connection connect() throws SQLException {
    return connectAs(OWNER);
  }

  public Connection connectAs(String role) throws SQLException {
    return DriverManager.getConnection(url(), role, "");
  }

  /** A connection with a transaction that the caller ends. */
  public Connection begin() throws SQLException {
    Connection connection = connect();
    connection.setAutoCommit(false);
    return connection;
  }

  /** Commits each statement by itself. */
  public void execute(String... statements) {
    executeAs(OWNER, statements);
  }

  public void executeAs(String role, String... statements) {
    try (Connection connection = connectAs(role)) {
      execute(connection, statements);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  public static void execute(Connection connection, String... statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
  }

  /** The first column of the first row, as text. */
  public String value(String sql) {
    try (Connection connection = connect();
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      return rows.next() ? rows.getString(1) : null;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  public int majorVersion() {
    return Integer.parseInt(value("show server_version_num")) / 10_000;
  }
}
