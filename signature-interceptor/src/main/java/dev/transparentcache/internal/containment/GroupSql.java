package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One statement that runs some loads for many keys each. Each load's SQL is kept as it is, but for
 * its one parameter.
 *
 * <p>Its parameters are an array of keys for each load. A row of its result is either a {@link
 * SessionProbe} or belongs to one load, and is NULL elsewhere. A load's columns are its own, then
 * the row's number and the number of rows under the key, and then the key. A key without rows has
 * one row with nothing but the key.
 */
public final class GroupSql {

  public static final int MAX_KEYS = 500;
  public static final int ADDED_COLUMNS = 3;

  private static final String NAME = "transparent_cache_";

  /**
   * One load of a group.
   *
   * @param maxRows the rows of a key may be cut off here, which its count shows
   * @param keyType in SQL
   * @param parent the position of an earlier load whose rows give further keys, or -1
   * @param parentColumn where those rows have them, from 1
   */
  public record Member(
      String sql, int width, int maxRows, String keyType, int parent, int parentColumn) {}

  private GroupSql() {}

  public static String of(List<Member> members) {
    List<String> definitions = new ArrayList<>();
    StringBuilder select = new StringBuilder(" select * from (" + SessionProbe.SQL + ") h");
    for (Member member : members) {
      String name = NAME + "load_" + definitions.size();
      definitions.add(name + " as materialized (" + rows(member) + ")");
      select.append(" full join ").append(name).append(" on false");
    }
    return "with " + String.join(", ", definitions) + select;
  }

  private static String rows(Member member) {
    String columns =
        IntStream.rangeClosed(1, member.width() + 2)
            .mapToObj(i -> "c" + i)
            .collect(Collectors.joining(", "));
    return "select l.*, "
        + NAME
        + "keys.* from ("
        + keys(member)
        + ") "
        + NAME
        + "keys("
        + NAME
        + "key) left join lateral (select *, pg_catalog.row_number() over (), pg_catalog.count(*)"
        + " over () from (select * from ("
        + keyed(member.sql())
        + "\n) s limit "
        + (member.maxRows() + 1)
        + ") b) l("
        + columns
        + ") on true limit "
        + member.maxRows();
  }

  /** A key compares by the collation of the load's column, as a parameter does. */
  private static String keys(Member member) {
    String given = "select pg_catalog.unnest(?::text[]::" + member.keyType() + "[])";
    String column = "c" + member.parentColumn();
    return member.parent() < 0
        ? given
        : given
            + " union select "
            + column
            + "::"
            + member.keyType()
            + (member.keyType().equals("varchar") ? " collate \"default\"" : "")
            + " from "
            + NAME
            + "load_"
            + member.parent()
            + " where "
            + column
            + " is not null limit "
            + MAX_KEYS;
  }

  private static String keyed(String sql) {
    Tokens tokens = new Tokens(sql);
    Token parameter =
        IntStream.range(0, tokens.size())
            .mapToObj(tokens::get)
            .filter(token -> token.kind() == Token.Kind.PARAMETER)
            .findFirst()
            .orElseThrow();
    return sql.substring(0, parameter.start())
        + " "
        + NAME
        + "keys."
        + NAME
        + "key "
        + sql.substring(parameter.end());
  }
}
