package dev.transparentcache.tests.adoption;

import static dev.transparentcache.hibernate.TransparentCacheSettings.PREFIX;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.tests.support.App;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {

  @ParameterizedTest
  @ValueSource(
      strings = {
        "250ms",
        "250",
        " 250 MS\t",
        "0.25s",
        "PT0.25S",
        "pt0.25s",
        "250 milliseconds",
        "\"250ms\"",
        "250\u00A0ms",
        "250\u202Fms",
        "250000us"
      })
  void readsADuration(String typed) {
    assertThat(with("max_staleness", typed).maxStaleness()).isEqualTo(Duration.ofMillis(250));
  }

  @ParameterizedTest
  @ValueSource(strings = {"2MB", "2 mb", "2MiB", "2m", "2048KB", "2097152"})
  void readsASize(String typed) {
    assertThat(with("max_memory", typed).maxMemory()).isEqualTo(2 << 20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"20000", "20_000", "20,000", "20 000", " 20000 "})
  void readsACount(String typed) {
    assertThat(with("max_entries", typed).maxEntries()).isEqualTo(20_000);
  }

  @ParameterizedTest
  @CsvSource({"TRUE,true", "' yes ',true", "On,true", "False,false", "off,false", "0,false"})
  void readsAFlag(String typed, boolean meant) {
    assertThat(with("cache_all_queries", typed).cacheAllQueries()).isEqualTo(meant);
  }

  @Test
  void takesJavaValues() {
    assertThat(with("max_staleness", Duration.ofSeconds(2)).maxStaleness()).hasSeconds(2);
    assertThat(with("max_staleness", 0).maxStaleness()).isZero();
    assertThat(with("cache_all_queries", true).cacheAllQueries()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        PREFIX + "max-staleness",
        PREFIX + "maxStaleness",
        PREFIX + "max.staleness",
        "HIBERNATE.CACHE.TRANSPARENT.MAX_STALENESS ",
        "\uFEFF" + PREFIX + "max_staleness",
        "ï»¿" + PREFIX + "max_staleness"
      })
  void findsAKeyHoweverItIsSpelt(String key) {
    assertThat(Settings.from(Map.of(key, "0")).maxStaleness()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          signatures        | blom          | one of auto, predicate, bloom, table
          install           | never         | one of auto, validate
          cache_all_queries | ture          | true or false
          max_staleness     | -1ms          | a duration from 0 to 24h
          max_staleness     | 0.1           | a duration from 0 to 24h
          max_staleness     | 0,1s          | a duration from 0 to 24h
          max_staleness     | ''            | a duration from 0 to 24h
          max_staleness     | P2D           | a duration from 0 to 24h
          max_staleness     | 99999999999h  | a duration from 0 to 24h
          max_entries       | 1.000         | a whole number from 1
          max_entries       | 0             | a whole number from 1
          max_memory        | 10%           | a size above 0
          """)
  void aWrongValueIsNamedWithTheChoices(String key, String value, String choices) {
    assertThatThrownBy(() -> with(key, value))
        .hasMessageStartingWith(PREFIX + key + " is '" + value + "', but must be " + choices);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        PREFIX + "max_stalness",
        "hibernate.cache.transparant.max_staleness",
        "hibernate.cahce.transparent.max_staleness"
      })
  void aMisspeltKeyIsNamedWithTheRightOne(String key) {
    assertThatThrownBy(() -> Settings.from(Map.of(key, "0")))
        .hasMessageStartingWith(
            "Unknown setting " + key + ". Did you mean " + PREFIX + "max_staleness?");
  }

  @Test
  void aUtf16FileIsNamedAsTheCause() {
    byte[] saved = (PREFIX + "install").getBytes(StandardCharsets.UTF_16LE);
    String key = new String(saved, StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> Settings.from(Map.of(key, "auto")))
        .hasMessageStartingWith(PREFIX + "install seems to come from a UTF-16 file");
  }

  @Test
  void otherKeysAreLeftAlone() {
    assertThat(Settings.from(Map.of("hibernate.cache.region_prefix", "x", "max_staleness", "x")))
        .isEqualTo(Settings.from(Map.of()));
  }

  @Test
  void twoSpellingsOfAKeyMustAgree() {
    assertThatThrownBy(
            () -> Settings.from(Map.of(PREFIX + "max_entries", "1", PREFIX + "max-entries", "2")))
        .hasMessageContaining("are the same setting");
  }

  @Test
  void aMistakeStopsTheStart() {
    assertThatThrownBy(() -> App.with().option("ttl", "5m").start())
        .hasStackTraceContaining("Unknown setting " + PREFIX + "ttl")
        .hasStackTraceContaining("are signatures, max_staleness, install, cache_all_queries");
  }

  @Test
  void oneLineAtStartSaysWhatIsActive() {
    Logger logger = Logger.getLogger("dev.transparentcache");
    Level before = logger.getLevel();
    List<String> lines = new CopyOnWriteArrayList<>();
    logger.setLevel(Level.INFO);
    logger.setFilter(line -> !lines.add(line.getMessage()));
    try (App app =
        App.with()
            .option("signatures", " Predicate")
            .option("max-staleness", "PT0.25S")
            .option("cache_all_queries", "YES")
            .start()) {
      assertThat(lines)
          .filteredOn(line -> line.contains("active"))
          .containsExactly("Transparent Cache is " + app.cache().health().status())
          .singleElement()
          .asString()
          .contains(
              "signatures=predicate, max_staleness=250ms, install=auto, cache_all_queries=true");
    } finally {
      logger.setFilter(null);
      logger.setLevel(before);
    }
  }

  @Test
  void everySettingIsInTheIdeMetadataAndTheManual() throws IOException, IllegalAccessException {
    List<String> keys = new ArrayList<>();
    for (Field field : TransparentCacheSettings.class.getFields()) {
      keys.add((String) field.get(null));
    }
    keys.remove(PREFIX);
    String manual = Files.readString(Path.of("../docs/settings.md"));
    try (InputStream json =
        TransparentCacheSettings.class.getResourceAsStream(
            "/META-INF/spring-configuration-metadata.json")) {
      String metadata = new String(json.readAllBytes(), StandardCharsets.UTF_8);
      assertThat(keys)
          .isNotEmpty()
          .allSatisfy(
              key -> {
                assertThat(metadata).contains("\"spring.jpa.properties." + key + "\"");
                assertThat(manual).contains("| `" + key.substring(PREFIX.length()) + "` |");
              });
    }
  }

  private static Settings with(String name, Object value) {
    return Settings.from(Map.of(PREFIX + name, value));
  }
}
