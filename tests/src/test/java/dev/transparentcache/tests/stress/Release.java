package dev.transparentcache.tests.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The released commit, built from this repository's history. */
final class Release {
  private static final String COMMIT = "6350e2b";
  private static final List<String> MODULES =
      List.of("pg-signature-functions", "signature-interceptor", "hibernate-transparent-region");
  private static final Pattern LIBRARY =
      Pattern.compile(
          ".*[/\\\\](" + String.join("|", MODULES) + "|transparent-cache-engine)[/\\\\].*");
  private static final String DEPENDENCIES =
      "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy";

  private Release() {}

  /**
   * The tests' class path, with the released library in place of this one. The build is kept under
   * target.
   */
  static String classPath() throws IOException, InterruptedException {
    String hibernate = org.hibernate.Version.getVersionString();
    Path build = Path.of("target", "released").toAbsolutePath();
    Path libraries = build.resolve("for-" + hibernate);
    boolean inHistory =
        new ProcessBuilder("sh", "-c", "git cat-file -e " + COMMIT).start().waitFor() == 0;
    assumeTrue(
        inHistory || System.getenv("CI") != null,
        "the released commit is not in this clone's history");
    Files.createDirectories(build);
    if (!Files.exists(build.resolve("built"))) {
      run(
          build,
          "git -C ../../.. archive "
              + COMMIT
              + " | tar -x && mvn -B -q -pl "
              + MODULES.get(2)
              + " -am compile && touch built");
    }
    for (String artifact :
        List.of(
            "com.github.jsqlparser:jsqlparser:5.4",
            "org.hibernate.orm:hibernate-jcache:" + hibernate)) {
      if (!Files.exists(
          libraries.resolve(artifact.replaceFirst(".*?:", "").replace(':', '-') + ".jar"))) {
        run(
            build,
            "mvn -B -q -N "
                + DEPENDENCIES
                + " -Dartifact="
                + artifact
                + " -DoutputDirectory="
                + libraries.getFileName());
      }
    }
    return Stream.of(
            MODULES.stream()
                .map(module -> build.resolve(module).resolve("target/classes").toString()),
            Stream.of(libraries + File.separator + "*"),
            Arrays.stream(Cluster.CLASS_PATH.split(File.pathSeparator, -1))
                .filter(LIBRARY.asMatchPredicate().negate()))
        .flatMap(part -> part)
        .collect(Collectors.joining(File.pathSeparator));
  }

  private static void run(Path directory, String command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder("sh", "-c", command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as("%s said %s", command, output).isZero();
  }
}
