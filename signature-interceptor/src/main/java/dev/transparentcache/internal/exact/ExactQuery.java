package dev.transparentcache.internal.exact;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.sql.Tokens;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One SELECT as it was written. A signature may be wider than its statement; this never is, so it
 * can show that one result holds another. It needs no catalog.
 *
 * @param outputNames what AS calls each output; empty for one without
 * @param filters the conjuncts of WHERE
 * @param having the conjuncts of HAVING
 * @param rowLimit LIMIT, OFFSET and FETCH with their keywords; no parts if there are none
 */
public record ExactQuery(
    boolean distinct,
    List<Clause> outputs,
    List<String> outputNames,
    List<Table> tables,
    List<Clause> filters,
    List<Clause> groups,
    List<Clause> having,
    List<Clause> order,
    Clause rowLimit) {

  /**
   * An item of FROM, joined to all before it.
   *
   * @param name the parts of its qualified name; none for a subquery or a bracketed join
   * @param optional it is left-joined
   * @param on the conjuncts of ON
   */
  public record Table(List<String> name, boolean optional, List<Clause> on) {
    /**
     * Null unless this is a table, and the only one of its name among the statement's relations.
     */
    public @Nullable Relation resolve(Collection<Relation> relations) {
      List<Relation> named =
          relations.stream()
              .filter(
                  relation -> !name.isEmpty() && relation.name().equals(name.get(name.size() - 1)))
              .toList();
      return named.size() == 1 && named.get(0).summary().viewSql() == null ? named.get(0) : null;
    }
  }

  /** Null for a statement that has no such form, such as a union or a right join. */
  public static @Nullable ExactQuery of(Tokens tokens) {
    return ExactReader.read(tokens);
  }
}
