package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.sql.BuiltIns;
import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A statement respelled for JSqlParser, which reads many dialects and lexes none quite as
 * PostgreSQL does. It gets PostgreSQL's keywords, and for each name, string and parameter a
 * stand-in that holds the token's index. An operator that the analysis does not follow becomes a
 * division.
 */
final class NeutralSql {
  private static final String NAME_PREFIX = "n_";

  private static final Set<String> KEYWORDS =
      BuiltIns.words(
          """
          select from where group by having order limit offset fetch with as on using join inner left right full outer cross natural lateral union
          all intersect except distinct and or not in exists between symmetric like ilike similar to is null true false isnull notnull case when
          then else end cast any some array asc desc values for leading trailing both placing window only\
          """);

  /** Keywords only next to one of the listed tokens; elsewhere they can name a column. */
  private static final Map<String, Set<String>> AFTER =
      Map.of(
          "first",
          Set.of("nulls", "fetch"),
          "last",
          Set.of("nulls"),
          "next",
          Set.of("fetch"),
          "ties",
          Set.of("with"),
          "recursive",
          Set.of("with"),
          "unknown",
          Set.of("is"),
          "over",
          Set.of(")"),
          "sets",
          Set.of("grouping"),
          "materialized",
          Set.of("as", "not"),
          "ordinality",
          Set.of("with"));

  private static final Map<String, Set<String>> BEFORE =
      Map.of(
          "nulls",
          Set.of("first", "last"),
          "partition",
          Set.of("by"),
          "within",
          Set.of("group"),
          "grouping",
          Set.of("sets"),
          "unbounded",
          Set.of("preceding", "following"),
          "current",
          Set.of("row"));

  private static final Set<String> SPECIAL_CALLS =
      Set.of("extract", "substring", "position", "trim", "overlay", "filter");
  private static final Set<String> FRAME_WORDS =
      Set.of("row", "rows", "range", "groups", "preceding", "following", "escape");
  private static final Set<String> OPERATORS =
      Set.of("=", "<>", "<", ">", "<=", ">=", "+", "-", "*", "/", "||");
  private static final Map<String, String> ALIASES =
      Map.of("!=", "<>", "~~", "like", "!~~", "not like", "~~*", "ilike", "!~~*", "not ilike");
  private static final Set<String> INTERVAL_UNITS =
      Set.of("year", "month", "day", "hour", "minute", "second", "to");
  private static final List<String> LONG_TYPES =
      List.of(
          "double precision",
          "character varying",
          "timestamp with time zone",
          "timestamp without time zone",
          "time with time zone",
          "time without time zone");

  private final Tokens tokens;
  private final StringBuilder text = new StringBuilder();
  private final Map<Integer, String> longTypes = new HashMap<>();
  private final BitSet unresolvedNames = new BitSet();

  NeutralSql(Tokens tokens) {
    this.tokens = tokens;
    int at = 0;
    while (at < tokens.size()) {
      at = respell(at);
    }
  }

  String text() {
    return text.toString();
  }

  Tokens tokens() {
    return tokens;
  }

  /** The real name behind one in the parser's tree, which from now on counts as accounted for. */
  String name(String standIn) {
    if (!standIn.startsWith(NAME_PREFIX)) {
      return standIn.toLowerCase(Locale.ROOT);
    }
    int index = indexOf(standIn);
    unresolvedNames.clear(index);
    return longTypes.getOrDefault(index, tokens.get(index).text());
  }

  /** The name as the statement spells it. */
  String spelling(String standIn) {
    if (!standIn.startsWith(NAME_PREFIX)) {
      return standIn;
    }
    Token token = tokens.get(indexOf(standIn));
    return tokens.sql().substring(token.start(), token.end());
  }

  /** The names that no step of the analysis has asked for. */
  Set<String> unresolvedNames() {
    return unresolvedNames.stream()
        .filter(i -> !tokens.get(i + 1).is("("))
        .mapToObj(i -> tokens.get(i).text())
        .collect(Collectors.toSet());
  }

  private static int indexOf(String standIn) {
    String index = standIn.substring(NAME_PREFIX.length());
    if (!index.matches("\\d+")) {
      throw QueryParser.unreadSyntax();
    }
    return Integer.parseInt(index);
  }

  private int respell(int at) {
    Token token = tokens.get(at);
    if (token.isString() || token.kind() == Token.Kind.PARAMETER) {
      return emit("'" + at + "'", at + 1);
    } else if (token.kind() == Token.Kind.OPERATOR) {
      return emit(
          OPERATORS.contains(token.text()) ? token.text() : ALIASES.getOrDefault(token.text(), "/"),
          at + 1);
    } else if (!token.isName()) {
      return emit(token.text(), at + 1);
    } else if (tokens.get(at - 1).is(".") || tokens.get(at + 1).is(".")) {
      return emitName(at, at + 1);
    } else if (tokens.match(at, "at", "time", "zone")) {
      return emit("/", at + 3);
    } else if (token.is("collate")) {
      return emit("/ 1", tokens.get(at + 2).is(".") ? at + 4 : at + 2);
    } else if (tokens.match(at, "operator", "(") && tokens.get(at + 5).is(")")) {
      return emit("/", at + 6);
    } else if (token.is("only")
        && (tokens.get(at - 1).is("from") || tokens.get(at - 1).is("join"))) {
      // Watching the children too only widens.
      return at + 1;
    } else if (tokens.match(at, "with", "time", "zone")
        || tokens.match(at, "without", "time", "zone")) {
      // What is left of a type with a precision, whose casts are not followed.
      return at + 3;
    }
    return isKeyword(at) ? emit(token.text(), at + 1) : nameOrTypedLiteral(at);
  }

  private int nameOrTypedLiteral(int at) {
    int end = at + 1;
    for (String type : LONG_TYPES) {
      String[] words = type.split(" ");
      if (tokens.match(at, words)) {
        longTypes.put(at, type);
        end = at + words.length;
      }
    }
    if (!tokens.get(end).isString()) {
      return emitName(at, end);
    }
    end = emit("cast('" + end + "' as " + NAME_PREFIX + at + ")", end + 1);
    while (tokens.get(at).is("interval") && tokens.get(end).isAnyOf(INTERVAL_UNITS)) {
      end++;
    }
    return end;
  }

  private boolean isKeyword(int at) {
    Token token = tokens.get(at);
    Token previous = tokens.get(at - 1);
    Token next = tokens.get(at + 1);
    if (token.kind() != Token.Kind.WORD
        || (next.is("(") && (token.is("left") || token.is("right") || token.is("row")))) {
      return false;
    }
    if (token.isAnyOf(FRAME_WORDS)) {
      // These follow a value or another keyword, where a column cannot stand.
      return (previous.kind() != Token.Kind.OPERATOR
              && !previous.is(",")
              && !previous.isAnyOf(KEYWORDS)
              && !previous.is("("))
          || previous.is("asc")
          || previous.is("desc")
          || next.is("between");
    }
    return token.isAnyOf(KEYWORDS)
        || (token.isAnyOf(SPECIAL_CALLS) && next.is("("))
        || AFTER.getOrDefault(token.text(), Set.of()).stream().anyMatch(previous::is)
        || BEFORE.getOrDefault(token.text(), Set.of()).stream().anyMatch(next::is);
  }

  private int emitName(int at, int next) {
    unresolvedNames.set(at);
    return emit(NAME_PREFIX + at, next);
  }

  private int emit(String spelling, int next) {
    if (!spelling.equals(".") && !text.isEmpty() && text.charAt(text.length() - 1) != '.') {
      text.append(' ');
    }
    text.append(spelling.endsWith(".") && spelling.length() > 1 ? spelling + "0" : spelling);
    return next;
  }
}
