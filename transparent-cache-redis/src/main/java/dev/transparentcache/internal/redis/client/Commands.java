package dev.transparentcache.internal.redis.client;

import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.SetArgs;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * The commands that the tier sends. None waits, so those that follow each other share a round trip.
 * Text passes as ISO 8859-1, so that damaged bytes can be read and sent back unchanged.
 */
public final class Commands {
  private final RedisClusterAsyncCommands<byte[], byte[]> redis;

  Commands(RedisClusterAsyncCommands<byte[], byte[]> redis) {
    this.redis = redis;
  }

  /** No more than so many bytes of it, and none if it is missing. */
  public CompletableFuture<byte[]> get(String key, long maxBytes) {
    return unlessOfAnotherType(redis.getrange(bytes(key), 0, maxBytes - 1), new byte[1]);
  }

  public CompletableFuture<String> set(String key, byte[] value, Duration lifetime) {
    return redis
        .set(bytes(key), value, SetArgs.Builder.px(lifetime.toMillis()))
        .toCompletableFuture();
  }

  /** Whether the key was missing. */
  public CompletableFuture<Boolean> claim(String key, Duration lifetime) {
    return redis
        .set(bytes(key), new byte[0], SetArgs.Builder.px(lifetime.toMillis()).nx())
        .toCompletableFuture()
        .thenApply(Objects::nonNull);
  }

  public CompletableFuture<Boolean> exists(String key) {
    return redis.exists(bytes(key)).toCompletableFuture().thenApply(count -> count > 0);
  }

  public CompletableFuture<Long> delete(String key) {
    return redis.unlink(bytes(key)).toCompletableFuture();
  }

  public CompletableFuture<Long> removeMember(String key, String member) {
    return redis.srem(bytes(key), bytes(member)).toCompletableFuture();
  }

  /** Null for each that is missing. */
  public CompletableFuture<List<@Nullable String>> fields(String key, List<String> fields) {
    return unlessOfAnotherType(
        redis
            .hmget(bytes(key), bytes(fields))
            .thenApply(
                found ->
                    texts(
                        found.stream()
                            .map(field -> field.hasValue() ? field.getValue() : null)
                            .toList())),
        Collections.nCopies(fields.size(), null));
  }

  /** The script returns a list. */
  public CompletableFuture<List<@Nullable String>> run(
      Script script, List<String> keys, List<String> arguments) {
    return redis
        .<List<?>>eval(script.text(), ScriptOutputType.MULTI, bytes(keys), bytes(arguments))
        .toCompletableFuture()
        .thenApply(Commands::texts);
  }

  private static <T> CompletableFuture<T> unlessOfAnotherType(
      CompletionStage<T> answer, T otherwise) {
    return answer
        .toCompletableFuture()
        .exceptionallyCompose(
            failure ->
                Failures.describe(failure).equals("WRONGTYPE")
                    ? CompletableFuture.completedFuture(otherwise)
                    : CompletableFuture.failedFuture(failure));
  }

  private static List<@Nullable String> texts(List<?> values) {
    List<@Nullable String> texts = new ArrayList<>();
    for (Object value : values) {
      texts.add(
          value instanceof byte[] bytes
              ? new String(bytes, StandardCharsets.ISO_8859_1)
              : value == null ? null : value.toString());
    }
    return texts;
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.ISO_8859_1);
  }

  private static byte[][] bytes(List<String> texts) {
    return texts.stream().map(Commands::bytes).toArray(byte[][]::new);
  }
}
