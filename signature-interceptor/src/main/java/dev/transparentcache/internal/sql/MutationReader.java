package dev.transparentcache.internal.sql;

import dev.transparentcache.internal.postgres.HiddenWriters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the plain forms that Hibernate writes. Of any other, it tells just the table. */
final class MutationReader {
  /** Outside brackets, these give AND or a column's name another meaning. */
  private static final Set<String> UNPLAIN = Set.of("or", "between", "case", "from", "current");

  private final Tokens tokens;
  private final HiddenWriters writers;
  private int at;

  private MutationReader(Tokens tokens, HiddenWriters writers) {
    this.writers = writers;
    this.tokens = tokens;
  }

  /**
   * For one statement that writes through nothing but its first word. Null if that names no table,
   * or is a DELETE: cached rows may refer to what that removes, if another node has only just taken
   * their references away.
   */
  static @Nullable Mutation read(Tokens tokens, HiddenWriters writers) {
    return new MutationReader(tokens, writers).statement();
  }

  private @Nullable Mutation statement() {
    Mutation.Kind kind =
        take("insert", "into")
            ? Mutation.Kind.INSERT
            : take("update") ? Mutation.Kind.UPDATE : null;
    take("only");
    String table = null;
    do {
      table = tokens.get(at).isName() ? tokens.get(at++).text() : null;
    } while (table != null && take("."));
    if (kind == null || table == null) {
      return null;
    }
    Mutation any = new Mutation(kind, table, null, Map.of(), writers);
    if (mayBeMisread()) {
      return any;
    } else if (kind == Mutation.Kind.INSERT) {
      return new Mutation(kind, table, null, inserted(), writers);
    }
    if (take("as")
        || (tokens.get(at).isName() && !tokens.get(at).is("set") && !tokens.get(at).is("where"))) {
      at++;
    }
    Set<String> assigned = take("set") ? assigned() : null;
    return assigned == null
        ? any
        : new Mutation(kind, table, assigned, take("where") ? equalities() : Map.of(), writers);
  }

  /** Without standard_conforming_strings, a backslash moves the end of a string. */
  private boolean mayBeMisread() {
    return tokens.sql().indexOf('\\') >= 0;
  }

  private Map<String, Integer> inserted() {
    List<List<Token>> columns = take("(") ? split(",") : List.of();
    List<List<Token>> values = take(")", "values", "(") ? split(",") : List.of();
    Map<String, Integer> parameters = new HashMap<>();
    if (values.size() == columns.size() && take(")") && isAtEnd()) {
      for (int i = 0; i < columns.size(); i++) {
        note(columns.get(i), values.get(i), parameters);
      }
    }
    return parameters;
  }

  private @Nullable Set<String> assigned() {
    Set<String> columns = new HashSet<>();
    for (List<Token> assignment : split(",")) {
      if (assignment.isEmpty() || !assignment.get(0).isName()) {
        return null;
      }
      columns.add(assignment.get(0).text());
    }
    return hasUnplain(0) ? null : columns;
  }

  private Map<String, Integer> equalities() {
    int start = at;
    Map<String, Integer> parameters = new HashMap<>();
    for (List<Token> test : split("and")) {
      // The only table that a prefix can name is the one that is written.
      List<Token> bare =
          test.size() == 5 && test.get(0).isName() && test.get(1).is(".")
              ? test.subList(2, 5)
              : test;
      if (bare.size() == 3 && bare.get(1).is("=")) {
        note(bare.subList(0, 1), bare.subList(2, 3), parameters);
      }
    }
    return isAtEnd() && !hasUnplain(start) ? parameters : Map.of();
  }

  private static void note(List<Token> column, List<Token> value, Map<String, Integer> parameters) {
    if (column.size() == 1
        && column.get(0).isName()
        && !BuiltIns.isUnstable(column.get(0))
        && value.size() == 1
        && value.get(0).kind() == Token.Kind.PARAMETER) {
      parameters.put(column.get(0).text(), Integer.valueOf(value.get(0).text()));
    }
  }

  /** The parts up to the next clause or the closing bracket. */
  private List<List<Token>> split(String separator) {
    List<List<Token>> parts = new ArrayList<>();
    List<Token> part = new ArrayList<>();
    for (int depth = 0; at < tokens.size(); at++) {
      Token token = tokens.get(at);
      depth += nesting(token);
      if (depth < 0 || (depth == 0 && (isKeyword(at, "where") || isKeyword(at, "returning")))) {
        break;
      } else if (depth == 0 && isKeyword(at, separator)) {
        parts.add(part);
        part = new ArrayList<>();
      } else {
        part.add(token);
      }
    }
    parts.add(part);
    return parts;
  }

  /** From there to the present token. */
  private boolean hasUnplain(int start) {
    for (int i = start, depth = 0; i < at; i++) {
      depth += nesting(tokens.get(i));
      if (depth == 0 && tokens.get(i).isAnyOf(UNPLAIN)) {
        return true;
      }
    }
    return false;
  }

  private static int nesting(Token token) {
    return token.is("(") || token.is("[") ? 1 : token.is(")") || token.is("]") ? -1 : 0;
  }

  private boolean isKeyword(int index, String word) {
    return tokens.get(index).is(word)
        && !(tokens.get(index).isName() && tokens.get(index - 1).is("."));
  }

  private boolean isAtEnd() {
    return at == tokens.size() || tokens.get(at).is("returning");
  }

  private boolean take(String... symbols) {
    boolean found = tokens.match(at, symbols);
    at += found ? symbols.length : 0;
    return found;
  }
}
