package dev.transparentcache.internal.match;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A LIKE pattern. */
public final class LikePattern {
  private static final int ANY_RUN = -1;
  private static final int ANY_ONE = -2;
  private static final int MAX_LENGTH = 500;

  /** Code points and wildcards. */
  private final int[] parts;

  private LikePattern(int[] parts) {
    this.parts = parts;
  }

  /**
   * Null if the pattern is invalid or too long. With {@code blurred}, foreign runs match anything.
   */
  static @Nullable LikePattern parse(String pattern, String escape, boolean blurred) {
    // Folding would change an escape character that is a letter.
    if (pattern.length() > MAX_LENGTH
        || escape.length() > 1
        || escape.chars().anyMatch(c -> c > 127 || c == '%' || c == '_' || Character.isLetter(c))) {
      return null;
    }
    IntStream.Builder parts = IntStream.builder();
    PrimitiveIterator.OfInt characters = pattern.codePoints().iterator();
    while (characters.hasNext()) {
      int c = characters.nextInt();
      if (!escape.isEmpty() && c == escape.charAt(0)) {
        if (!characters.hasNext()) {
          return null;
        }
        c = characters.nextInt();
      } else if (c == '%' || c == '_') {
        c = c == '%' ? ANY_RUN : ANY_ONE;
      }
      if (Character.getType(Math.max(c, 0)) == Character.SURROGATE) {
        return null;
      }
      parts.add(blurred && c == Values.FOREIGN ? ANY_RUN : c);
    }
    return new LikePattern(parts.build().toArray());
  }

  boolean countsCharacters() {
    return Arrays.stream(parts).anyMatch(part -> part == ANY_ONE);
  }

  /** The text that every match starts with. */
  public String prefix() {
    return run(0);
  }

  /** The longest text that every match contains. */
  public String infix() {
    return IntStream.range(0, parts.length)
        .filter(i -> i == 0 || parts[i - 1] < 0)
        .mapToObj(this::run)
        .max(Comparator.comparingInt(String::length))
        .orElse("");
  }

  boolean matches(String text) {
    int[] characters = text.codePoints().toArray();
    int part = 0;
    int at = 0;
    // Going back to the last % is enough, which bounds the work by pattern times text.
    int lastRun = -1;
    int lastRunEnd = 0;
    while (at < characters.length) {
      if (part < parts.length && parts[part] == ANY_RUN) {
        lastRun = part++;
        lastRunEnd = at;
      } else if (part < parts.length && (parts[part] == ANY_ONE || parts[part] == characters[at])) {
        part++;
        at++;
      } else if (lastRun >= 0) {
        part = lastRun + 1;
        at = ++lastRunEnd;
      } else {
        return false;
      }
    }
    return Arrays.stream(parts, part, parts.length).allMatch(rest -> rest == ANY_RUN);
  }

  private String run(int from) {
    int end = from;
    while (end < parts.length && parts[end] >= 0) {
      end++;
    }
    return new String(parts, from, end - from);
  }
}
