package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.consumer.storefront.Corners;
import dev.transparentcache.consumer.storefront.Pages;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** Cached responses and methods beside less usual parts of an application. */
class CornersTest {
  private static String url;
  private static Running app;

  @BeforeAll
  static void start() {
    url = Databases.create();
    app = new Running(new SpringApplicationBuilder(Corners.class), url);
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

  @BeforeEach
  void reset() {
    Corners.FAILING.set(false);
    app.bean(Pages.class).open().set(true);
  }

  private static HttpResponse<String> get(String path, String... headers) {
    return app.send("GET", path, headers);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/corner/unlogged", "/corner/logged"})
  void aHeaderThatAnInterceptorReadsIsInTheKey(String path) {
    get(path, "X-Customer", "ann");
    assertThat(get(path, "X-Customer", "bob").body()).isEqualTo("Emma for bob");
  }

  @Test
  void aHeaderThatAnInterceptorReadsAfterCorsIsInTheKey() {
    get("/corner/cors", "X-Customer", "ann", "Origin", "http://localhost:1");
    assertThat(get("/corner/cors", "X-Customer", "bob", "Origin", "http://localhost:1").body())
        .isEqualTo("Emma for bob");
    get("/corner/cors", "X-Customer", "bob", "Origin", "http://localhost:1");
    assertThat(app.cache().computed())
        .anyMatch(source -> source.name().endsWith(".cors") && source.hits() > 0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/ordinary/forward", "/ordinary/streamed"})
  void anOrdinaryHandlerIsLeftAlone(String path) {
    assertThat(get(path).body()).isEqualTo("Emma");
  }

  @Test
  void aTenantsResponseIsNotPublicForAnUnrelatedVary() {
    try (Running tenants =
        new Running(
            new SpringApplicationBuilder(Corners.class),
            url,
            "spring.jpa.properties.hibernate.tenant_identifier_resolver="
                + Corners.Tenants.class.getName())) {
      tenants.catchUp();
      tenants.send("GET", "/corner/tenant", "X-Tenant", "a");
      tenants.send("GET", "/corner/tenant", "X-Tenant", "a");
      HttpResponse<String> response = tenants.send("GET", "/corner/tenant", "X-Tenant", "b");
      assertThat(response.body()).isEqualTo("Emma of b");
      assertThat(response.headers().allValues("Cache-Control").toString())
          .as("Vary: " + response.headers().allValues("Vary"))
          .doesNotContain("public");
      assertThat(
              tenants.send("GET", "/corner/declared", "X-Tenant", "b").headers().map().toString())
          .contains("public", "x-tenant");
    }
  }

  @Test
  void anInterceptorOfTheLowestPrecedenceStillRuns() {
    get("/corner/last");
    Corners.FAILING.set(true);
    assertThat(get("/corner/last").statusCode()).isEqualTo(403);
  }

  @Test
  void aClientsCertificateIsPersonal() {
    get("/corner/certificate", "X-Subject", "ann");
    assertThat(get("/corner/certificate", "X-Subject", "bob").body()).isEqualTo("Emma for bob");
  }

  @Test
  void aRangeThatTheHandlerReadsIsInTheKey() {
    get("/corner/range", "Range", "items=0-9");
    assertThat(get("/corner/range", "Range", "items=10-19").body()).isEqualTo("Emma items=10-19");
  }

  @Test
  void aStarInTheAnnotationIsNotIgnored() {
    String first = get("/corner/star", "X-Subject", "ann").body();
    assertThat(get("/corner/star", "X-Subject", "bob").body()).isNotEqualTo(first);
  }

  @Test
  void aBodyThatIsTooLargeToHoldArrivesWhole() {
    assertThat(get("/corner/large").body()).isEqualTo("Emma".repeat(500_000));
  }

  @Test
  void aForwardHasItsBody() {
    assertThat(get("/corner/forward?body").body()).isEqualTo("Emma");
  }

  @Test
  void aForwardKeepsItsTargetsMethodSecurity() {
    get("/corner/forward");
    app.bean(Pages.class).open().set(false);
    assertThat(get("/shop/secured/1").statusCode()).isNotEqualTo(200);
    assertThat(get("/corner/forward").statusCode()).isNotEqualTo(200);
  }

  @Test
  void aStreamedBodyThatIsDeclaredAsObjectArrives() {
    assertThat(get("/corner/streamed").body()).isEqualTo("Emma");
  }

  @Test
  void aFiltersHeaderValueIsNotReplayed() {
    get("/corner/policy", "X-Nonce", "ann");
    assertThat(
            get("/corner/policy", "X-Nonce", "bob").headers().allValues("Content-Security-Policy"))
        .containsExactly("nonce-bob", "frame-ancestors 'none'");
  }

  @Test
  void aHitHasItsLanguage() {
    assertThat(get("/corner/language").headers().allValues("Content-Language")).contains("de");
    assertThat(get("/corner/language").headers().allValues("Content-Language"))
        .as("the hit")
        .contains("de");
  }

  @Test
  void anExceptionHandlersAnswerIsNotStored() {
    Corners.FAILING.set(true);
    get("/corner/failing");
    Corners.FAILING.set(false);
    assertThat(get("/corner/failing").body()).isEqualTo("Emma");
  }

  @Test
  void aPublicResponseThatDiffersForAUserSaysSo() {
    assertThat(get("/shop/browsers/1", "Authorization", "Basic b25lOjE=").body())
        .isEqualTo("Emma for one");
    HttpResponse<String> anonymous = get("/shop/browsers/1");
    assertThat(anonymous.headers().allValues("Cache-Control").toString()).contains("public");
    assertThat(anonymous.headers().allValues("Vary").toString().toLowerCase(Locale.ROOT))
        .containsAnyOf("authorization", "cookie");
  }

  @Test
  void aMethodWithTwoCachesIsKept() {
    Corners.Service service = app.bean(Corners.Service.class);
    service.twice(1);
    service.twice(1);
    int runs = Corners.RUNS.get();
    service.twice(1);
    assertThat(Corners.RUNS.get()).isEqualTo(runs);
  }

  @Test
  void aPutAfterAnUnkeptMissOnlyEvicts() throws Exception {
    Corners.Service service = app.bean(Corners.Service.class);
    Thread worker =
        new Thread(
            () -> {
              service.title(77);
              service.put(77, "never saved");
            });
    worker.start();
    worker.join();
    assertThat(service.title(77)).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET", "HEAD"})
  void aStreamEndsWhenItsClientHasLeft(String method) throws Exception {
    long before = senders();
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), app.port())) {
      socket.setSoTimeout(3000);
      socket
          .getOutputStream()
          .write(
              (method + " /shop/live HTTP/1.1\r\nHost: localhost\r\n\r\n")
                  .getBytes(StandardCharsets.US_ASCII));
      socket.getInputStream().read(new byte[1000]);
    }
    // Only a write shows the sender that its client has left.
    Program.await(
        "the sender to end",
        () -> {
          Databases.execute(url, "update book set title = md5(title) where id = 2");
          return senders() <= before;
        });
  }

  private static long senders() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("transparent-cache-events"))
        .count();
  }
}
