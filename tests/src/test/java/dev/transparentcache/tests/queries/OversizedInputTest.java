package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Input past the stated limits gets the right answer and a reason, in a JVM with a small heap. */
class OversizedInputTest {
  @Test
  void inA256MegabyteHeap(@TempDir Path directory) throws Exception {
    Database database = Postgres.newDatabase();
    database.execute(
        "create table t (id int primary key, s text)",
        "insert into t values (1, 'a'), (49999, 'b')");
    Path output = directory.resolve("output");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                OversizedInputTest.class.getName(),
                Integer.toString(database.port()),
                database.name())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(child.waitFor(3, TimeUnit.MINUTES)).as("it ended").isTrue();
      assertThat(child.exitValue()).as(Files.readString(output)).isZero();
    } finally {
      child.destroyForcibly();
    }
  }

  public static void main(String[] arguments) {
    try (App app = App.on(new Database(Integer.parseInt(arguments[0]), arguments[1])).start()) {
      List<Integer> ids = IntStream.range(0, 50_000).boxed().toList();
      assertUncached(
          app.sql("select id from t where s <> '" + "x".repeat(1 << 20) + "'"), "longer than");
      assertUncached(
          app.sql("select id from t where " + "(".repeat(1000) + "id > 0" + ")".repeat(1000)),
          "nests");
      assertUncached(
          app.read(
              session ->
                  session
                      .createNativeQuery("select id from t where id in (:ids)", Object.class)
                      .setParameterList("ids", ids)),
          "longer than");
      app.sql(
              "select id from t where id = any(?1)",
              (Object) ids.subList(0, 20_000).toArray(Integer[]::new))
          .follows("insert into t values (2, 'c')");
    }
  }

  private static void assertUncached(Read read, String reason) {
    assertThat(read.assertNeverCached(reason).assertFresh().rows())
        .containsExactly("[1]", "[49999]");
  }
}
