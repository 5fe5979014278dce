package dev.transparentcache.internal.sql;

import dev.transparentcache.internal.postgres.HiddenWriters;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The most that running a statement can do to its connection.
 *
 * @param writes it may change rows, and the change log then says in which tables
 * @param sets it may change the session context, or undo a part of the transaction
 * @param alters it may change the schema, or commit
 * @param locks it may wait for another transaction, and then hold a lock
 * @param mutation if not null, it calls nothing that may write, and this is its only write
 */
public record Effect(
    boolean writes, boolean sets, boolean alters, boolean locks, @Nullable Mutation mutation) {
  public static final Effect READS = new Effect(false, false, false, false);
  public static final Effect SETS = new Effect(false, true, false, false);
  public static final Effect ANYTHING = new Effect(true, true, true, true);
  private static final Effect LOCKS = new Effect(false, false, false, true);
  private static final Effect WRITES = new Effect(true, false, false, true);
  private static final Effect CALLS = new Effect(true, true, false, true);

  private static final Set<String> ROW_LOCKS = Set.of("update", "share", "no", "key");
  private static final Set<String> QUERIES = Set.of("select", "with", "values", "table", "show");
  private static final Set<String> MUTATIONS = Set.of("insert", "update", "delete", "merge");
  private static final Set<String> SESSION_COMMANDS =
      Set.of("set", "reset", "begin", "start", "savepoint", "release", "rollback", "lock");

  public Effect(boolean writes, boolean sets, boolean alters, boolean locks) {
    this(writes, sets, alters, locks, null);
  }

  public static Effect of(Tokens tokens, HiddenWriters writers) {
    Token first = tokens.get(0);
    Effect effect =
        first.isAnyOf(QUERIES) || first.isAnyOf(MUTATIONS) || first.is("(")
            ? READS
            : first.isAnyOf(SESSION_COMMANDS)
                ? SETS
                : first.is("call") || first.text().equals("{") ? CALLS : ANYTHING;
    int target = -1;
    int mutations = 0;
    // After a bracket a name is an alias, except after those of DISTINCT ON and OPERATOR.
    boolean bracketBeforeExpression = false;
    for (int i = 0; i < tokens.size(); i++) {
      Token token = tokens.get(i);
      Token previous = tokens.get(i - 1);
      bracketBeforeExpression |= token.is("operator") || tokens.match(i, "distinct", "on");
      if (token.is(";") || (token.is("into") && !previous.isAnyOf(MUTATIONS))) {
        return ANYTHING;
      } else if (token.is("into")) {
        target = tokens.get(i + 2).is(".") ? i + 3 : i + 1;
      } else if (token.isAnyOf(MUTATIONS)
          && !previous.is("for")
          && !previous.is("key")
          && !previous.is(".")) {
        effect = effect.plus(WRITES);
        mutations++;
      } else if ((i == 0 && token.is("lock")) || (previous.is("for") && token.isAnyOf(ROW_LOCKS))) {
        effect = effect.plus(LOCKS);
      } else if (token.is("set_config") || token.is("pg_settings")) {
        effect = effect.plus(SETS);
      } else if (token.kind() == Token.Kind.STRANGE
          || namesWriter(token, previous, writers)
          || (i != target
              && tokens.isCall(i)
              && !isHarmlessCall(tokens, i, writers)
              && !namesColumns(previous)
              && !(previous.is(")") && !bracketBeforeExpression))) {
        effect = effect.plus(CALLS);
      }
    }
    return mutations == 1 && effect.equals(WRITES)
        ? new Effect(true, false, false, true, MutationReader.read(tokens, writers))
        : effect;
  }

  public Effect plus(Effect other) {
    return new Effect(
        writes || other.writes, sets || other.sets, alters || other.alters, locks || other.locks);
  }

  private static boolean namesWriter(Token token, Token previous, HiddenWriters writers) {
    if (token.kind() == Token.Kind.OPERATOR) {
      return writers.operators().contains(token.text());
    }
    return token.isName()
        && (writers.views().contains(token.text())
            || (previous.is(".") && writers.rowFunctions().contains(token.text())));
  }

  private static boolean isHarmlessCall(Tokens tokens, int at, HiddenWriters writers) {
    String name = tokens.get(at).text();
    return BuiltIns.onlyReads(name)
        && !writers.functions().contains(name)
        && (!tokens.get(at - 1).is(".") || tokens.get(at - 2).is("pg_catalog"));
  }

  /** After these, a name with brackets is an alias with its columns, or a type. */
  private static boolean namesColumns(Token previous) {
    return previous.is("as") || previous.is("with") || previous.is("::");
  }
}
