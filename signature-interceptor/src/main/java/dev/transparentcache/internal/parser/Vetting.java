package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.postgres.Routine;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.BuiltIns;
import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import java.util.Set;
import java.util.TreeSet;

/**
 * Rules out statements whose result depends on more than table rows and the session context. It
 * works on tokens, so it holds for syntax that the parser does not look into.
 */
final class Vetting {

  private static final int MAX_NESTING = 40;

  private static final Set<String> LOCKS = Set.of("update", "share", "no", "key");
  private static final Set<String> WRITES = Set.of("insert", "update", "delete", "merge", "into");

  /** Syntax that runs an operator without spelling it. */
  private static final Set<String> COMPARING_WORDS =
      BuiltIns.words("in using natural case nullif distinct between like ilike similar");

  private static final Set<String> IMPLIED_OPERATORS =
      BuiltIns.words("= <> < <= > >= ~~ !~~ ~~* !~~* ~ !~");

  private Vetting() {}

  static Tokens vet(String sql, Names names) {
    if (sql.length() > QueryParser.MAX_LENGTH) {
      throw QueryParser.TOO_LONG;
    }
    Tokens tokens = new Tokens(sql);
    Set<String> functions = new TreeSet<>();
    int depth = 0;
    for (int i = 0; i < tokens.size(); i++) {
      Token token = tokens.get(i);
      depth +=
          token.is("(") || token.is("[") || token.is("case")
              ? 1
              : token.is(")") || token.is("]") || token.is("end") ? -1 : 0;
      if (depth > MAX_NESTING) {
        throw new Uncacheable("it nests more than " + MAX_NESTING + " levels deep");
      }
      // (row).f calls f(row) unless the row has such a field.
      if (tokens.isCall(i) || (token.isName() && tokens.match(i - 2, ")", "."))) {
        functions.add(token.text());
      }
      if (!tokens.get(i - 1).is(".")) {
        vetKeyword(tokens, i);
      }
      if (hidesUserCode(token, names)) {
        throw new Uncacheable("a function whose reads are unknown may run behind " + token.text());
      }
    }
    functions.forEach(function -> vetCall(function, names.purity(function)));
    return tokens;
  }

  private static boolean hidesUserCode(Token token, Names names) {
    if (token.is("!=") || token.isAnyOf(COMPARING_WORDS)) {
      return IMPLIED_OPERATORS.stream().anyMatch(names::hidesUserCode);
    }
    return (token.kind() == Token.Kind.OPERATOR || token.isName())
        && names.hidesUserCode(token.text());
  }

  private static void vetKeyword(Tokens tokens, int i) {
    Token token = tokens.get(i);
    if (token.is("for") && tokens.get(i + 1).isAnyOf(LOCKS)) {
      throw new Uncacheable("it locks rows");
    } else if (token.isAnyOf(WRITES)) {
      throw new Uncacheable("it writes");
    } else if (BuiltIns.isUnstable(token)) {
      throw new Uncacheable(
          "it uses "
              + token.text()
              + ", which changes without a write; pass the value as a parameter");
    } else if (token.kind() == Token.Kind.STRANGE
        || token.is(";")
        || token.is("table")
        || (token.isString() && tokens.get(i + 1).isString())) {
      throw QueryParser.unreadSyntax();
    }
  }

  static void vetCall(String function, Routine.Purity purity) {
    if (purity == Routine.Purity.USER_CODE) {
      throw new Uncacheable(
          "it calls "
              + function
              + "(), whose reads are unknown; a view can be cached where a function cannot");
    } else if (purity == Routine.Purity.VOLATILE
        || (purity == Routine.Purity.STABLE && !BuiltIns.dependsOnlyOnSettings(function))) {
      throw new Uncacheable(
          "it calls "
              + function
              + "(), which changes without a write; pass the value as a parameter");
    }
  }
}
