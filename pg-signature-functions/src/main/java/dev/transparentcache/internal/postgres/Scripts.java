package dev.transparentcache.internal.postgres;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The SQL files of this package. */
final class Scripts {
  private static final Map<String, String> LOADED = new ConcurrentHashMap<>();

  private Scripts() {}

  static String read(String name) {
    return LOADED.computeIfAbsent(name, Scripts::load);
  }

  /** With the SQL for each {@code :name}. */
  static String fill(String name, Map<String, String> parts) {
    return Pattern.compile("(?<!:):(" + String.join("|", parts.keySet()) + ")\\b")
        .matcher(name.startsWith("catalog/") ? statement(name) : read(name))
        .replaceAll(
            found -> Matcher.quoteReplacement(Objects.requireNonNull(parts.get(found.group(1)))));
  }

  /** Without its comments, for a statement that is sent often. */
  static String statement(String name) {
    return read(name).replaceAll("(?m)^--.*\\n", "");
  }

  private static String load(String name) {
    try (InputStream in =
        Objects.requireNonNull(Scripts.class.getResourceAsStream(name + ".sql"), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
