package dev.transparentcache.internal.sql;

import dev.transparentcache.internal.sql.Token.Kind;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;

/** A statement split by PostgreSQL's lexical rules and pgjdbc's for {@code ?}, without comments. */
public final class Tokens {
  private static final int MAX_NAME_BYTES = 63;
  private static final Token OUTSIDE = new Token(Kind.PUNCTUATION, "", 0, 0);
  private static final String OPERATOR_CHARACTERS = "+-*/<>=~!@#%^&|`";

  private static final Pattern NUMBER =
      Pattern.compile("\\d{0,999}+(\\.\\d{0,999})?([eE][-+]?\\d{1,4})?");

  /** Words that a bracket can follow without making a call. */
  private static final Set<String> SYNTAX =
      Set.of(
          "select",
          "from",
          "where",
          "and",
          "or",
          "not",
          "in",
          "exists",
          "on",
          "as",
          "join",
          "any",
          "all",
          "some",
          "cast",
          "values",
          "when",
          "then",
          "else",
          "case",
          "by",
          "having",
          "over",
          "filter",
          "using",
          "union",
          "intersect",
          "except",
          "lateral",
          "distinct",
          "between",
          "array",
          "row",
          "coalesce",
          "nullif",
          "greatest",
          "least",
          "trim",
          "group",
          "limit",
          "offset");

  private final String sql;
  private final List<Token> tokens = new ArrayList<>();
  private int parameters;

  public Tokens(String sql) {
    this.sql = sql;
    int at = 0;
    while (at < sql.length()) {
      at = scan(at);
    }
    while (get(size() - 1).is(";")) {
      tokens.remove(size() - 1);
    }
  }

  public String sql() {
    return sql;
  }

  public int size() {
    return tokens.size();
  }

  /** Outside the statement, a token that is nothing. */
  public Token get(int index) {
    return index < 0 || index >= tokens.size() ? OUTSIDE : tokens.get(index);
  }

  /** Whether these keywords or symbols follow each other from the index on. */
  public boolean match(int index, String... symbols) {
    for (int i = 0; i < symbols.length; i++) {
      if (!get(index + i).is(symbols[i])) {
        return false;
      }
    }
    return true;
  }

  /** Whether the token may name a function that is called. */
  public boolean isCall(int index) {
    Token token = get(index);
    return token.isName()
        && get(index + 1).is("(")
        && (!token.isAnyOf(SYNTAX) || get(index - 1).is("."));
  }

  private int scan(int at) {
    char c = sql.charAt(at);
    if (c <= ' ') {
      return at + 1;
    }
    if (sql.startsWith("--", at)) {
      return skip(at, next -> next != '\n' && next != '\r');
    }
    if (sql.startsWith("/*", at)) {
      return blockComment(at);
    }
    if (c == '\'' || c == '"') {
      return quoted(at, at, false);
    }
    if (c == '$') {
      return dollarQuoted(at);
    }
    if (isDigit(c) || (c == '.' && isDigit(charAt(at + 1)))) {
      return number(at);
    }
    if (startsName(c)) {
      return word(at);
    }
    if (c == '?' && charAt(at + 1) != '?') {
      return add(Kind.PARAMETER, Integer.toString(parameters++), at, at + 1);
    }
    if (c == '?' || OPERATOR_CHARACTERS.indexOf(c) >= 0) {
      return operator(at);
    }
    if (sql.startsWith("::", at)) {
      return add(Kind.PUNCTUATION, "::", at, at + 2);
    }
    return add(
        "()[],.;:".indexOf(c) >= 0 ? Kind.PUNCTUATION : Kind.STRANGE,
        String.valueOf(c),
        at,
        at + 1);
  }

  private int blockComment(int start) {
    int depth = 0;
    int at = start;
    while (at < sql.length()) {
      if (sql.startsWith("/*", at)) {
        depth++;
        at += 2;
      } else if (sql.startsWith("*/", at)) {
        at += 2;
        if (--depth == 0) {
          return at;
        }
      } else {
        at++;
      }
    }
    return add(Kind.STRANGE, "", start, at);
  }

  private int quoted(int start, int opening, boolean backslashes) {
    char quote = sql.charAt(opening);
    StringBuilder text = new StringBuilder();
    boolean coded = opening > start && !backslashes;
    int at = opening + 1;
    while (at < sql.length()) {
      char c = sql.charAt(at++);
      if (backslashes && c == '\\') {
        coded = true;
        at++;
      } else if (c != quote) {
        text.append(c);
      } else if (charAt(at) == quote) {
        text.append(c);
        at++;
      } else if (quote == '"') {
        return add(coded ? Kind.STRANGE : Kind.QUOTED_NAME, text.toString(), start, at);
      } else {
        return add(coded ? Kind.CODED_STRING : Kind.STRING, text.toString(), start, at);
      }
    }
    return add(Kind.STRANGE, "", start, sql.length());
  }

  private int dollarQuoted(int start) {
    int tagEnd = skip(start + 1, next -> startsName(next) || isDigit(next));
    if (charAt(tagEnd) != '$' || isDigit(charAt(start + 1))) {
      return add(Kind.STRANGE, "$", start, tagEnd);
    }
    String tag = sql.substring(start, tagEnd + 1);
    int closing = sql.indexOf(tag, tagEnd + 1);
    return closing < 0
        ? add(Kind.STRANGE, "", start, sql.length())
        : add(Kind.STRING, sql.substring(tagEnd + 1, closing), start, closing + tag.length());
  }

  private int number(int start) {
    int end = skip(start, next -> isDigit(next) || next == '.');
    int exponent = charAt(end + 1) == '-' || charAt(end + 1) == '+' ? end + 2 : end + 1;
    if ((charAt(end) == 'e' || charAt(end) == 'E') && isDigit(charAt(exponent))) {
      end = skip(exponent, Tokens::isDigit);
    }
    // 0x1F and 1_000 mean different things to different server versions.
    String text = sql.substring(start, end);
    return add(
        startsName(charAt(end)) || !NUMBER.matcher(text).matches() ? Kind.STRANGE : Kind.NUMBER,
        text,
        start,
        end);
  }

  private int word(int start) {
    int end = skip(start, next -> startsName(next) || isDigit(next) || next == '$');
    char[] folded = sql.substring(start, end).toCharArray();
    for (int i = 0; i < folded.length; i++) {
      folded[i] = folded[i] < 128 ? Character.toLowerCase(folded[i]) : folded[i];
    }
    if (folded.length == 1 && charAt(end) == '\'' && "ebxn".indexOf(folded[0]) >= 0) {
      return quoted(start, end, folded[0] == 'e');
    }
    if (folded.length == 1
        && folded[0] == 'u'
        && (sql.startsWith("&'", end) || sql.startsWith("&\"", end))) {
      return quoted(start, end + 1, false);
    }
    return add(Kind.WORD, new String(folded), start, end);
  }

  private int operator(int start) {
    StringBuilder text = new StringBuilder();
    int end = start;
    while (!sql.startsWith("--", end) && !sql.startsWith("/*", end)) {
      if (sql.startsWith("??", end)) {
        end++;
      } else if (OPERATOR_CHARACTERS.indexOf(charAt(end)) < 0) {
        break;
      }
      text.append(sql.charAt(end++));
    }
    // In a=-1 the sign belongs to the number.
    if (text.length() < 64 && text.chars().noneMatch(c -> "~!@#%^&|`?".indexOf(c) >= 0)) {
      while (text.length() > 1 && "+-".indexOf(text.charAt(text.length() - 1)) >= 0) {
        text.setLength(text.length() - 1);
        end--;
      }
    }
    return add(Kind.OPERATOR, text.toString(), start, end);
  }

  private int add(Kind kind, String text, int start, int end) {
    tokens.add(
        new Token(
            kind,
            kind == Kind.WORD || kind == Kind.QUOTED_NAME ? truncated(text) : text,
            start,
            end));
    return end;
  }

  /** PostgreSQL cuts a name off at a character boundary. */
  private static String truncated(String name) {
    if (name.length() <= MAX_NAME_BYTES / 3) {
      return name;
    }
    CharBuffer characters = CharBuffer.wrap(name);
    StandardCharsets.UTF_8
        .newEncoder()
        .encode(characters, ByteBuffer.allocate(MAX_NAME_BYTES), true);
    return name.substring(0, characters.position());
  }

  private int skip(int from, IntPredicate accepted) {
    int at = from;
    while (at < sql.length() && accepted.test(sql.charAt(at))) {
      at++;
    }
    return at;
  }

  private char charAt(int index) {
    return index < sql.length() ? sql.charAt(index) : '\0';
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  private static boolean startsName(int c) {
    return c >= 128 || c == '_' || Character.isLetter(c);
  }
}
