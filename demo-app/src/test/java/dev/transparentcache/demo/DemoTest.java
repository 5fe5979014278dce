package dev.transparentcache.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import tools.jackson.databind.JsonNode;

/** The demo over HTTP, on a database given by its URL. */
class DemoTest {
  private static final Pattern BADGE = Pattern.compile("class=\"badge (\\w+)\"");

  private static EmbeddedPostgres postgres;
  private static ConfigurableApplicationContext demo;
  private static Site site;

  @BeforeAll
  static void start() throws IOException {
    postgres = new EmbeddedDatabase().postgres();
    RunningDemo running = RunningDemo.on(postgres, 0);
    demo = running.context();
    site = running.site();
  }

  @AfterAll
  static void stop() throws IOException {
    try {
      demo.close();
    } finally {
      postgres.close();
    }
  }

  /** A race creates tables with the names of the shop's, which is a schema change. */
  @BeforeEach
  void catchUp() {
    assertThat(demo.getBean(TransparentCache.class).awaitCommits(Duration.ofSeconds(20))).isTrue();
  }

  @Test
  void aJdbcUrlReplacesTheEmbeddedDatabase() {
    assertThat(demo.getBeansOfType(EmbeddedPostgres.class)).isEmpty();
    assertThat(database().queryForObject("select count(*) from bookshop.author", Integer.class))
        .isEqualTo(300);
  }

  @Test
  void aReviewChangesOnlyTheReviewsOfItsBook() throws Exception {
    site.get("/books/101");
    // Its associations may have come along with the book.
    assertThat(badges(site.get("/books/102"))).hasSize(5).startsWith("miss");

    HttpResponse<String> reviewed = site.post("/books/102/reviews", "reader=Me&stars=1&body=Dull");
    assertThat(reviewed.body()).contains("Dull", "from 4 reviews");
    assertThat(badges(reviewed)).containsExactly("hit", "hit", "miss", "miss", "hit");
    assertThat(badges(site.get("/books/101"))).hasSize(5).containsOnly("hit");
  }

  @Test
  void checkoutSellsWhatIsInStockAndNoMore() throws Exception {
    assertThat(site.get("/books/2000").body()).contains("21 in stock");
    assertThat(site.post("/books/2000/checkout", "customer=Me&copies=20").body())
        .contains("Thank you, Me");
    HttpResponse<String> page = site.get("/books/2000");
    assertThat(page.body()).contains(">1 in stock");
    assertThat(badges(page))
        .as("the book, and its author's books")
        .containsExactly("miss", "hit", "hit", "hit", "miss");
    assertThat(site.post("/books/2000/checkout", "customer=Me&copies=2").statusCode())
        .isEqualTo(409);
  }

  @Test
  void searchPagesThroughTitlesAndTakesWildcardsLiterally() throws Exception {
    assertThat(site.get("/search?q=+GARDEN&page=2").body())
        .contains("157 books", "Page 2 of 14", "/search?q=GARDEN&amp;page=3");
    assertThat(site.get("/search?q=%25").body()).contains("0 books");
  }

  @Test
  void whatUsersTypeIsEscaped() throws Exception {
    String typed = "%22%3E%3Cem%3Ex%00";
    for (HttpResponse<String> page :
        List.of(
            site.get("/search?q=" + typed),
            site.get("/?genre=" + typed),
            site.post("/books/103/reviews", "stars=5&reader=" + typed + "&body=" + typed),
            site.post("/books/103/checkout", "copies=1&customer=" + typed))) {
      assertThat(page.body()).contains("&quot;&gt;&lt;em&gt;x").doesNotContain("<em>");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "/books/1/reviews, reader=Me&stars=6&body=x, 400, The rating must be from 1 to 5",
    "/books/1/reviews, reader=+&stars=5&body=x, 400, The name must have 1 to 60",
    "/books/1/checkout, customer=Me&copies=-1, 400, The quantity must be from 1 to 99",
    "/books/0/checkout, customer=Me&copies=1, 404, There is no such book",
    "/api/race/start, rounds=9999, 400, rounds must be from 0 to"
  })
  void badInputIsExplained(String path, String form, int status, String message) throws Exception {
    HttpResponse<String> response = site.post(path, form);
    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(response.body()).contains(message);
  }

  @Test
  void anotherSiteCannotPost() throws Exception {
    assertThat(site.post("/api/writes/PRICE", "", "cross-site").statusCode()).isEqualTo(403);
  }

  @Test
  void anOutsideWriteReportsWhatItChanged() throws Exception {
    JsonNode unread = Site.json(site.post("/api/writes/SHELF", ""));
    assertThat(unread.get("rows").asInt()).isEqualTo(100);
    assertThat(unread.get("evicted")).isEmpty();

    JsonNode review = Site.json(site.post("/api/writes/REVIEW", ""));
    assertThat(review.get("evicted").size() + review.get("renewed").size()).isEqualTo(2);
    assertThat(review.get("kept").asInt())
        .isEqualTo(unread.get("kept").asInt() - review.get("evicted").size());
    assertThat(review.get("evicted"))
        .allSatisfy(entry -> assertThat(entry.get("reason").asString()).contains("row of review"));
    assertThat(site.get("/books/1").body()).contains("Imported by plain JDBC.");
  }

  @Test
  void aSaleMovesTheBestsellersWithoutARerun() throws Exception {
    site.post("/api/writes/SALE", "");
    JsonNode before = Site.json(site.post("/api/writes/SALE", "")).get("bestsellers");
    JsonNode sale = Site.json(site.post("/api/writes/SALE", ""));
    assertThat(sale.get("bestsellers").get(1)).isEqualTo(before.get(0));
    assertThat(sale.get("renewed"))
        .anySatisfy(
            lookup -> {
              assertThat(lookup.get("kind").asString()).isEqualTo("patched");
              assertThat(lookup.get("sql").asString()).contains(".sold desc");
            });
    assertThat(sale.get("evicted"))
        .noneMatch(lookup -> lookup.get("sql").asString().contains(".sold desc"));
  }

  @Test
  void theRaceFindsTheStockCacheStaleAndOursFresh() throws Exception {
    JsonNode rounds = race("rounds=3&writePercent=10&maxStalenessMillis=0");
    assertThat(total(rounds, "STOCK", "staleReads")).isPositive();
    assertThat(total(rounds, "TRANSPARENT", "staleReads")).isZero();

    assertThat(total(rounds, "STOCK", "hits"))
        .isPositive()
        .isLessThan(total(rounds, "TRANSPARENT", "hits"));

    assertThat(
            database()
                .queryForList(
                    "select distinct relnamespace::regnamespace::text from pg_trigger join pg_class"
                        + " c on c.oid = tgrelid where not tgisinternal",
                    String.class))
        .as("schemas with triggers")
        .contains("bookshop_race_transparent")
        .doesNotContain("bookshop_race_none", "bookshop_race_stock");
  }

  @Test
  void withoutOutsideWritersNoCacheIsStale() throws Exception {
    JsonNode rounds = race("rounds=1&writePercent=10&outsideWrites=false");
    for (String provider : List.of("STOCK", "TRANSPARENT")) {
      assertThat(total(rounds, provider, "hits")).isPositive();
      assertThat(total(rounds, provider, "staleReads")).isZero();
    }
  }

  private static JsonNode race(String rules) throws Exception {
    site.post("/api/race/start", rules);
    Site.await("the race", () -> site.get("/api/race").body().matches(".*(FINISHED|FAILED).*"));
    JsonNode progress = Site.json(site.get("/api/race"));
    assertThat(progress.get("state").asString()).isEqualTo("FINISHED");
    return progress.get("rounds");
  }

  private static long total(JsonNode rounds, String provider, String field) {
    return rounds.valueStream().mapToLong(round -> round.get(provider).get(field).asLong()).sum();
  }

  /** Whether a change is worked in or evicts depends on the tests that ran before. */
  private static List<String> badges(HttpResponse<String> page) {
    return BADGE
        .matcher(page.body())
        .results()
        .map(badge -> badge.group(1).replaceAll("patched|repaired|covered", "miss"))
        .toList();
  }

  private static JdbcTemplate database() {
    return new JdbcTemplate(postgres.getPostgresDatabase());
  }
}
