package dev.transparentcache.tests.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.transparentcache.tests.support.Database;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Programs that a machine may or may not have. */
public final class Tools {
  private Tools() {}

  /** Maven reports that a test was skipped but not why, so this prints the reason too. */
  public static void require(boolean condition, String otherwise) {
    if (!condition) {
      System.err.println("Skipping a test: " + otherwise);
    }
    assumeTrue(condition, otherwise);
  }

  /** Skips the test if the program is not on the PATH. */
  public static Path program(String name) {
    Optional<Path> found =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .map(place -> Path.of(place, name))
            .filter(Files::isExecutable)
            .findFirst();
    require(found.isPresent(), name + " is not installed");
    return found.orElseThrow();
  }

  public static void signal(Process process, String signal)
      throws IOException, InterruptedException {
    run(program("sh"), "-c", "kill -" + signal + " " + process.pid());
  }

  /** The directory of a pg_dump that can read the server. */
  static Path clientsFor(Database database) throws IOException, InterruptedException {
    int server = database.majorVersion();
    List<String> places = new ArrayList<>(List.of(System.getenv("PATH").split(File.pathSeparator)));
    places.add(0, "/usr/lib/postgresql/" + server + "/bin");
    Optional<Path> found = Optional.empty();
    for (String place : places) {
      Path dump = Path.of(place, "pg_dump");
      if (found.isEmpty() && Files.isExecutable(dump) && majorVersion(dump) >= server) {
        found = Optional.of(dump.getParent());
      }
    }
    require(found.isPresent(), "no pg_dump of version " + server + " or later is installed");
    return found.orElseThrow();
  }

  public static String run(Path program, String... arguments)
      throws IOException, InterruptedException {
    Exit exit = attempt(program, arguments);
    assertThat(exit.code()).as("%s said %s", program, exit.output()).isZero();
    return exit.output();
  }

  /** Zero if it fails, as Debian's wrapper does when no client is installed behind it. */
  private static int majorVersion(Path program) throws IOException, InterruptedException {
    Exit exit = attempt(program, "--version");
    return exit.code() == 0
        ? Integer.parseInt(exit.output().replaceFirst("(?s)\\D*(\\d+).*", "$1"))
        : 0;
  }

  private static Exit attempt(Path program, String... arguments)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Stream.concat(Stream.of(program.toString()), Stream.of(arguments)).toList())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    return new Exit(process.waitFor(), output);
  }

  private record Exit(int code, String output) {}
}
