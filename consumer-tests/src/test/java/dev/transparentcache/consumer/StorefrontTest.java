package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.consumer.storefront.Pages;
import dev.transparentcache.consumer.storefront.Prices;
import dev.transparentcache.consumer.storefront.Storefront;
import dev.transparentcache.internal.lifetimes.StaleFilter;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** {@code @Cacheable} methods, cached responses and change streams, in one application. */
class StorefrontTest {
  private static final String SETTING = "spring.jpa.properties.hibernate.cache.transparent.";
  private static final String[] ONE = {"Authorization", "Basic b25lOjE="};
  private static final String[] TWO = {"Authorization", "Basic dHdvOjI="};

  private static String url;
  private static int proxyPort;
  private static int redisPort;
  private static Running app;
  private static Prices prices;
  private static Pages pages;

  /** Neither its proxy nor its Redis is running, until a test starts one. */
  @BeforeAll
  static void start() throws IOException {
    url = Databases.create();
    proxyPort = Program.freePort();
    redisPort = Program.freePort();
    app = node(SETTING + "web.proxies=http://127.0.0.1:" + proxyPort);
    prices = app.bean(Prices.class);
    pages = app.bean(Pages.class);
  }

  private static Running node(String setting) {
    return new Running(
        new SpringApplicationBuilder(Storefront.class),
        url,
        setting,
        SETTING + "redis.uri=redis://127.0.0.1:" + redisPort,
        SETTING + "redis.timeout=2s",
        "management.endpoints.web.exposure.include=*");
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void fill() {
    write(
        """
        delete from book; delete from shelf; insert into shelf values (1, 'A');
        insert into book values (1, 'Emma', 'novel', 10, 1), (2, 'Kim', 'novel', 20, 1), (3, 'Odes', 'poetry', 5, 1)\
        """);
  }

  private static void write(String sql) {
    Databases.execute(url, sql);
    app.catchUp();
  }

  private static <T> void assertKept(Supplier<T> call, T expected) {
    assertThat(call.get()).isEqualTo(expected);
    assertHit(call, expected);
  }

  private static <T> void assertHit(Supplier<T> call, T expected) {
    int runs = prices.runs() + pages.runs();
    assertThat(call.get()).isEqualTo(expected);
    assertThat(prices.runs() + pages.runs())
        .as(() -> "runs; " + app.cache().computed())
        .isEqualTo(runs);
  }

  private static <T> T assertRuns(Supplier<T> call) {
    int runs = prices.runs() + pages.runs();
    T answer = call.get();
    assertThat(prices.runs() + pages.runs()).as("runs").isEqualTo(runs + 1);
    return answer;
  }

  private static HttpResponse<String> get(String path, String... headers) {
    return app.send("GET", "/shop" + path, headers);
  }

  private static String header(HttpResponse<?> response, String name) {
    return String.join(", ", response.headers().allValues(name));
  }

  @Test
  void aCacheableMethodNeedsNoEviction() {
    assertKept(() -> prices.label(1), Optional.of("Emma on A"));
    assertKept(() -> prices.label(9), Optional.empty());
    assertKept(() -> prices.highest("novel"), 20);
    write("update book set price = 99 where id = 3");
    assertHit(() -> prices.label(1), Optional.of("Emma on A"));
    assertHit(() -> prices.highest("novel"), 20);
    write("update shelf set label = 'B'; insert into book values (9, 'New', 'novel', 30, 1)");
    assertKept(() -> prices.label(1), Optional.of("Emma on B"));
    assertKept(() -> prices.label(9), Optional.of("New on B"));
    assertKept(() -> prices.highest("novel"), 30);
    app.books().rename(1, "Mine");
    assertKept(() -> prices.label(1), Optional.of("Mine on B"));
  }

  @Test
  void exceptionsUnlessEntitiesAndExplicitEvictionsWorkAsInSpring() {
    write("update book set price = -1 where id = 1; update book set price = 900 where id = 2");
    for (int i = 0; i < 70; i++) {
      assertThatThrownBy(() -> prices.checkedPrice(1)).hasMessage("negative");
      assertThat(assertRuns(() -> prices.checkedPrice(2))).isEqualTo(900);
    }
    write("update book set price = 7");
    assertKept(() -> prices.checkedPrice(1), 7);
    assertRuns(() -> prices.book(1));
    assertRuns(() -> prices.book(1));
    assertThat(app.request("GET", "/actuator/transparentcache")).contains("it holds an entity");

    assertKept(() -> prices.label(1), Optional.of("Emma on A"));
    prices.forgetLabels();
    assertRuns(() -> prices.label(1));
    prices.putLabel(1);
    assertThat(assertRuns(() -> prices.label(1))).contains("Emma on A");
  }

  @Test
  void aResponseIsStoredWithItsHeadersUntilItsRowsChange() {
    HttpResponse<String> first = get("/plain/1");
    String etag = header(first, "ETag");
    assertThat(header(first, "Cache-Control")).isEqualTo("private, no-cache");
    write("update book set title = 'Other' where id = 2");
    for (String name :
        List.of("ETag", "X-Shelf", "Content-Type", "Cache-Control", "Vary", "X-Frame-Options")) {
      assertThat(header(first, name)).as(name).isNotEmpty();
      assertHit(() -> header(get("/plain/1"), name), header(first, name));
    }
    assertHit(() -> get("/plain/1").body(), "{\"id\":1,\"title\":\"Emma\"}");
    assertHit(() -> get("/plain/1", "If-None-Match", "\"other\", " + etag).statusCode(), 304);
    assertHit(
        () -> header(app.send("HEAD", "/shop/plain/1"), "Content-Length"),
        "" + first.body().length());
    assertRuns(() -> get("/plain/1", "Cache-Control", "no-store"));
    assertRuns(() -> get("/plain/1?other"));

    write("update book set price = 1 where id = 1");
    assertThat(assertRuns(() -> get("/plain/1", "If-None-Match", etag)).statusCode())
        .as("the same body anew")
        .isEqualTo(304);
    Databases.execute(url, "update book set title = 'New' where id = 1");
    assertThat(get("/plain/1", "If-None-Match", etag, "Cache-Control", "no-cache").body())
        .contains("New");
  }

  @Test
  void errorsAndAsynchronousHandlersPassThrough() {
    for (int i = 0; i < 2; i++) {
      assertThat(assertRuns(() -> get("/plain/9")).statusCode()).isEqualTo(404);
      assertThat(assertRuns(() -> get("/later/1")).body()).isEqualTo("Emma");
    }
  }

  @Test
  void aResponseVariesByWhatItsHandlerReads() {
    assertKept(() -> get("/varied/1", "Accept-Language", "en").body(), "Emma EUR light en");
    assertKept(() -> get("/varied/1", "Accept-Language", "de").body(), "Emma EUR light de");
    assertKept(
        () -> get("/varied/1", "Accept-Language", "de", "X-Currency", "CHF").body(),
        "Emma CHF light de");
    assertKept(
        () -> get("/varied/1", "Accept-Language", "de", "Cookie", "theme=dark").body(),
        "Emma EUR dark de");
    assertHit(
        () -> get("/varied/1", "Accept-Language", "en", "X-Unread", "1").body(),
        "Emma EUR light en");
    assertThat(header(get("/varied/1"), "Vary"))
        .contains("accept-language", "cookie", "x-currency");
    assertKept(() -> get("/plain/1").statusCode(), 200);
    assertThat(get("/plain/1", "Accept", "image/png").statusCode()).isEqualTo(406);
  }

  @Test
  void securityChecksRunFirstAndAUsersResponseIsNeverShared() {
    assertThat(get("/members/1", ONE).statusCode()).isEqualTo(200);
    assertThat(get("/members/1").statusCode()).isEqualTo(401);
    assertKept(() -> get("/gated/1", "X-Key", "k").statusCode(), 200);
    assertThat(get("/gated/1").statusCode()).isEqualTo(403);

    assertThat(get("/secured/1").statusCode()).isEqualTo(200);
    pages.open().set(false);
    assertThat(get("/secured/1").statusCode()).isEqualTo(401);

    HttpResponse<String> own = get("/browsers/1", ONE);
    assertThat(own.body()).isEqualTo("Emma for one");
    assertThat(header(own, "Cache-Control")).isEqualTo("private, no-cache");
    assertKept(() -> get("/browsers/1").body(), "Emma");
    assertThat(get("/browsers/1", TWO).body()).isEqualTo("Emma for two");
    assertThat(
            get("/browsers/1", ONE[0], ONE[1], "If-None-Match", header(own, "ETag")).statusCode())
        .isEqualTo(304);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cookie",
        "session",
        "csrf",
        "attribute",
        "address",
        "headers",
        "star",
        "no-store"
      })
  void aPersonalResponseIsNeitherStoredNorPublic(String how) {
    for (int i = 0; i < 2; i++) {
      // With the token's cookie in hand, reading the token sets none.
      HttpResponse<String> response =
          assertRuns(() -> get("/personal/" + how, "Cookie", "XSRF-TOKEN=t"));
      assertThat(response.body()).isEqualTo("Emma");
      assertThat(header(response, "Cache-Control")).isIn("private, no-cache", "no-store");
    }
  }

  @Test
  void varnishIsToldOfJustThePagesThatAWriteChanges(@TempDir Path directory) throws IOException {
    Program.require("varnishd");
    Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
    String manual = Files.readString(Path.of("../../docs/computed-values.md"));
    Path vcl =
        Files.writeString(
            directory.resolve("default.vcl"),
            manual.replaceFirst("(?s).*```vcl\n(.*?)```.*", "$1").replace("8080", "" + app.port()));
    try (Program varnish =
        new Program(
            proxyPort,
            "varnishd",
            "-F",
            "-j",
            "none",
            "-T",
            "none",
            "-a",
            "127.0.0.1:" + proxyPort,
            "-n",
            directory.resolve("work").toString(),
            "-f",
            vcl.toString(),
            "-s",
            "malloc,8m",
            "-p",
            "thread_pool_min=10")) {
      // Varnish names two requests when it answers from its cache.
      Function<Integer, String> viaProxy =
          id -> {
            HttpResponse<String> response = app.send(proxyPort, "GET", "/shop/proxies/" + id);
            return response.body() + (header(response, "X-Varnish").contains(" ") ? " kept" : "");
          };
      assertThat(header(get("/proxies/3"), "Cache-Control")).contains("s-maxage=300");
      // The ban with which the application began is still being retried. Varnish has one of its
      // own.
      Program.await(
          "the ban",
          () ->
              Program.output(
                      "varnishstat",
                      "-n",
                      directory.resolve("work").toString(),
                      "-1",
                      "-f",
                      "MAIN.bans_added")
                  .matches("(?s)\\S+\\s+2\\s.*"));
      assertThat(Stream.of(1, 2, 1, 2).map(viaProxy))
          .containsExactly("Emma", "Kim", "Emma kept", "Kim kept");
      Databases.execute(url, "update book set title = 'New' where id = 1");
      Program.await("the purge", () -> viaProxy.apply(1).startsWith("New"));
      assertThat(viaProxy.apply(2)).isEqualTo("Kim kept");
    }
  }

  @Test
  void aResponseLeavesTheFilterOnceAllItsCopiesAreRightAgain() {
    String page = "/browsers/3?copies";
    assertKept(() -> get(page).body(), "Odes");
    write("update book set price = 6 where id = 3");
    Program.await("the change in the filter", () -> isStale("/shop" + page));
    assertThat(assertRuns(() -> get(page)).body()).isEqualTo("Odes");
    Program.await("the same response to leave it", () -> !isStale("/shop" + page));

    write("update book set title = 'New' where id = 3");
    Program.await("the next change in the filter", () -> isStale("/shop" + page));
    assertKept(() -> get(page).body(), "New");
    assertKept(() -> get("/browsers/1?copies").body(), "Emma");
    write("update book set title = 'Other' where id = 1");
    Program.await("a later filter", () -> isStale("/shop/browsers/1?copies"));
    assertThat(isStale("/shop" + page)).as("while the old title is about").isTrue();
  }

  @Test
  void withRedisEachNodesFilterSpeaksForAll() throws IOException {
    Program.require("redis-server");
    try (Running other = node("spring.jmx.enabled=false")) {
      HttpResponse<String> page = other.send("GET", "/shop/browsers/2");
      String issuer = header(page, "Transparent-Cache-Issuer");
      assertThat(header(page, "Cache-Control"))
          .matches("public, max-age=[1-9]\\d*, must-revalidate");
      assertThat(issuers()).isNotEmpty().doesNotContain(issuer);
      try (Program redis =
          new Program(
              redisPort,
              "redis-server",
              "--bind",
              "127.0.0.1",
              "--port",
              "" + redisPort,
              "--save",
              "")) {
        Program.await("the other node's filter", () -> issuers().contains(issuer));
        assertThat(isStale("/shop/browsers/2")).isFalse();
        Databases.execute(url, "update book set title = 'New' where id = 2");
        Program.await("the change in the filter", () -> isStale("/shop/browsers/2"));
        assertThat(app.request("GET", "/actuator/metrics/transparent.cache.redis.up"))
            .contains("\"value\":1.0");
        assertThat(app.request("GET", "/actuator/health")).contains("\"redis\":{\"state\":\"up\"");
        other.close();
        Program.await("the stopped node to be left out", () -> !issuers().contains(issuer));
      }
    }
  }

  @Test
  void aChangeStreamIsSentAsEvents() throws Exception {
    HttpResponse<Stream<String>> response =
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + app.port() + "/shop/live"))
                    .build(),
                HttpResponse.BodyHandlers.ofLines());
    try (Stream<String> lines = response.body()) {
      Iterator<String> events = lines.limit(12).filter(line -> line.startsWith("data:")).iterator();
      assertThat(events.next()).contains("RESET", "Emma", "Kim");
      Databases.execute(url, "update book set title = 'New' where id = 2");
      assertThat(events.next())
          .isEqualTo(
              "data:[{\"kind\":\"CHANGED\",\"index\":1,\"from\":-1,\"row\":{\"id\":2,\"title\":\"New\"}}]");
    }
  }

  private static String issuers() {
    return header(app.send("GET", "/transparent-cache/filter"), "Transparent-Cache-Issuers");
  }

  private static boolean isStale(String target) {
    StaleFilter alone = new StaleFilter();
    alone.add(target);
    BitSet missing = BitSet.valueOf(alone.toBytes());
    missing.andNot(
        BitSet.valueOf(
            HttpClient.newHttpClient()
                .sendAsync(
                    HttpRequest.newBuilder(
                            URI.create(
                                "http://127.0.0.1:" + app.port() + "/transparent-cache/filter"))
                        .build(),
                    HttpResponse.BodyHandlers.ofByteArray())
                .join()
                .body()));
    return missing.isEmpty();
  }
}
