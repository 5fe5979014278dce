package dev.transparentcache.internal.sql;

import java.util.Set;

/**
 * One token of PostgreSQL's SQL.
 *
 * @param text a word in lower case, a quoted name or string without its quotes, or a parameter's
 *     index from 0
 */
public record Token(Kind kind, String text, int start, int end) {

  public enum Kind {
    WORD,
    QUOTED_NAME,
    STRING,
    /** A string with escapes or a type prefix; its text is not its value. */
    CODED_STRING,
    NUMBER,
    PARAMETER,
    OPERATOR,
    PUNCTUATION,
    /** Anything else, such as a JDBC escape or an unclosed quote. */
    STRANGE
  }

  public boolean isName() {
    return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
  }

  public boolean isString() {
    return kind == Kind.STRING || kind == Kind.CODED_STRING;
  }

  /** Whether this is that keyword, operator or punctuation. */
  public boolean is(String symbol) {
    return (kind == Kind.WORD || kind == Kind.OPERATOR || kind == Kind.PUNCTUATION)
        && text.equals(symbol);
  }

  public boolean isAnyOf(Set<String> words) {
    return kind == Kind.WORD && words.contains(text);
  }
}
