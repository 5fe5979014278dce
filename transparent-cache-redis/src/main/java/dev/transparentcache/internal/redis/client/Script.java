package dev.transparentcache.internal.redis.client;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Objects;

/** A Lua script. Its text is sent each time, so a server that has forgotten it costs no trip. */
public enum Script {
  READ_REVISIONS,
  MOVE_REVISIONS,
  TAKE_TURN,
  EXCHANGE_NOTES;

  private final String text;

  Script() {
    String name =
        "/dev/transparentcache/internal/redis/" + name().toLowerCase(Locale.ROOT) + ".lua";
    try (InputStream source = Objects.requireNonNull(Script.class.getResourceAsStream(name))) {
      text =
          new String(source.readAllBytes(), StandardCharsets.UTF_8)
              .replaceAll("(?m)^ *(--.*\\R)?", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String text() {
    return text;
  }
}
