package dev.transparentcache.tests.redis;

import static dev.transparentcache.tests.support.Background.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.operations.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A redis-server of its own on loopback. Without the program, the test is skipped. */
public final class RedisServer implements AutoCloseable {
  private final int port = freePort();
  private final Path directory;
  private final List<String> command = new ArrayList<>();
  private Process process;

  /** With these lines in its configuration. */
  public RedisServer(Path parent, String... settings) {
    try {
      directory = Files.createTempDirectory(parent, "redis");
      Path file = directory.resolve("redis.conf");
      Files.writeString(
          file,
          "bind 127.0.0.1\nport %d\ndir \"%s\"\n%s\n"
              .formatted(port, directory, String.join("\n", settings)));
      boolean sentinel = String.join("", settings).startsWith("sentinel");
      command.addAll(List.of(Tools.program("redis-server").toString(), file.toString()));
      command.addAll(
          sentinel
              ? List.of("--sentinel")
              : List.of("--save", "", "--repl-diskless-sync-delay", "0"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    start();
  }

  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int port() {
    return port;
  }

  public String uri() {
    return "redis://127.0.0.1:" + port;
  }

  /** From its last dump, if it has one. */
  public void start() {
    try {
      process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.appendTo(directory.resolve("log").toFile()))
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    await("Redis to start", () -> call("PING").matches("(?s)PONG|NOAUTH.*"));
  }

  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  public void freeze() throws IOException, InterruptedException {
    Tools.signal(process, "STOP");
  }

  public void thaw() throws IOException, InterruptedException {
    Tools.signal(process, "CONT");
  }

  /** What redis-cli prints. */
  public String call(String... words) {
    List<String> line =
        new ArrayList<>(
            List.of(Tools.program("redis-cli").toString(), "-h", "127.0.0.1", "-p", "" + port));
    line.addAll(List.of(words));
    try {
      Process cli = new ProcessBuilder(line).redirectErrorStream(true).start();
      return new String(cli.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Of this kind, or of all for "*". */
  public List<String> keys(String kind) {
    return call("KEYS", "tc*:" + kind + (kind.equals("*") ? "" : ":*")).lines().toList();
  }

  /** Runs Lua with {@code key} set to each key of the kind. */
  public void forEach(String kind, String lua) {
    assertThat(
            call(
                "EVAL",
                "for _, key in ipairs(redis.call('KEYS', ARGV[1])) do "
                    + lua
                    + " end return 'done'",
                "0",
                "tc*:" + kind + ":*"))
        .isEqualTo("done");
  }

  @Override
  public void close() {
    kill();
  }
}
