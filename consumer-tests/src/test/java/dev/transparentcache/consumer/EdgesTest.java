package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.consumer.storefront.Edges;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;

/** Responses that rest on request attributes, and common kinds of result. */
class EdgesTest {
  private static Running app;

  @BeforeAll
  static void start() {
    String url = Databases.create();
    app = new Running(new SpringApplicationBuilder(Edges.class), url);
    Databases.execute(
        url,
        "delete from book; delete from shelf; insert into shelf values (1, 'A');"
            + " insert into book values (1, 'Emma', 'novel', 10, 1), (2, 'Kim', 'novel', 20, 1)");
    app.catchUp();
    for (int i = 0; i < 3; i++) {
      get("/shop/plain/1");
    }
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  private static String get(String path, String... headers) {
    return app.send("GET", path, headers).body();
  }

  @Test
  void anAttributeThatWasAbsentStillCounts() {
    assertThat(get("/edge/optional", "X-Member", "ann")).isEqualTo("Emma for ann");
    get("/edge/optional");
    assertThat(get("/edge/optional", "X-Member", "ann")).isEqualTo("Emma for ann");
  }

  @Test
  void aCertificateThatAnInterceptorReadsIsPersonal() {
    get("/edge/certificate", "X-Subject", "ann");
    assertThat(get("/edge/certificate", "X-Subject", "bob")).isEqualTo("Emma for bob");
  }

  @Test
  void aCharsetThatIsSetAfterTheWriterDoesNotGarble() {
    assertThat(get("/edge/writer")).isEqualTo(get("/edge/plain-writer"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"resource", "entity"})
  void aResponseEntityIsKept(String name) {
    for (int i = 0; i < 4; i++) {
      get("/edge/" + name);
    }
    assertThat(app.cache().computed())
        .filteredOn(source -> source.name().endsWith("." + name))
        .anyMatch(source -> source.hits() > 0);
  }

  @Test
  void aPageOfRecordsIsKept() {
    for (int i = 0; i < 5; i++) {
      app.bean(Edges.Service.class).cards(PageRequest.of(0, 1, Sort.by("title")));
      app.catchUp();
    }
    assertThat(app.cache().computed())
        .filteredOn(source -> source.name().equals("cards"))
        .anyMatch(source -> source.hits() > 0);
  }
}
