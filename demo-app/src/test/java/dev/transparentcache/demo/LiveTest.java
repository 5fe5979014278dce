package dev.transparentcache.demo;

import static org.assertj.core.api.Assertions.assertThat;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.context.support.ServletRequestHandledEvent;

/** The live page in Chromium: the browser's own cache, and a list that moves by itself. */
class LiveTest {
  private static final int DELTA = 2000;
  private static final String ADVENTURE = "/api/live/shelf?genre=Adventure";
  private static final String RETITLE =
      "update bookshop.book set title = ? where id = (select min(id) from bookshop.book where genre"
          + " = 'Adventure')";

  private final AtomicInteger requests = new AtomicInteger();

  @Test
  void theBrowsersCacheIsUsedAndNeverStalerThanDelta() throws Exception {
    try (Browser browser = new Browser();
        EmbeddedPostgres postgres = new EmbeddedDatabase().postgres()) {
      JdbcTemplate outside = new JdbcTemplate(postgres.getPostgresDatabase());
      int port;
      try (RunningDemo demo = start(postgres, 0)) {
        port = demo.port();
        visit(browser, demo);
        Site.await("a visit without a request", () -> requestsOf(() -> visit(browser, demo)) == 0);
        browser.awaitText("#source", "browser's cache");
        browser.awaitText("#bestsellers", "sold");
        for (int width : List.of(1280, 375)) {
          browser.resize(width, 800);
          browser.inspect("live-" + width);
        }

        String other =
            "await cachedFetch('/api/live/shelf?genre=' + document.querySelector('#genres"
                + " a:last-child').innerText.split(' (')[0].replace(' ', '%20'))";
        browser.run(other);
        outside.update(RETITLE, "Outside");
        Thread.sleep(DELTA);
        assertThat(shelf(browser)).contains("Outside");
        assertThat(requestsOf(() -> browser.run(other)))
            .as("requests for an unchanged shelf")
            .isZero();

        String discounted =
            (String)
                browser.run(
                    """
                    const url = '/api/live/shelf?genre=' + encodeURIComponent((await (await cachedFetch('/api/live/genres')).json())[1].name);
                    const first = async () => (await (await cachedFetch(url)).json())[0];
                    const before = await first();
                    await cachedFetch(`/api/live/books/${before.id}/discount`, {method: 'POST'});
                    return (before.price - (await first()).price).toFixed(2);\
                    """);
        assertThat(discounted).as("the user's own write, at once").isEqualTo("1.00");

        String sellers = browser.text("#bestsellers");
        browser.click("#sell");
        Site.await("the bestsellers to move", () -> !browser.text("#bestsellers").equals(sellers));
        browser.run(other);
      }
      outside.update(
          "update bookshop.book set title = 'While down' where genre = (select max(genre) from"
              + " bookshop.book)");
      try (RunningDemo demo = start(postgres, port)) {
        Thread.sleep(DELTA);
        String last =
            "/api/live/shelf?genre="
                + outside
                    .queryForObject("select max(genre) from bookshop.book", String.class)
                    .replace(" ", "%20");
        assertThat((String) browser.run("return (await fetch('" + last + "')).text()"))
            .as("without the script")
            .doesNotContain("While down");
        assertThat((String) browser.run("return (await cachedFetch('" + last + "')).text()"))
            .contains("While down");
        browser.awaitText("#bestsellers", "sold");
        assertThat(demo.site().get("/api/live/genres").body()).contains("Adventure");
      }
    }
  }

  private RunningDemo start(EmbeddedPostgres postgres, int port) {
    return RunningDemo.on(
        postgres,
        port,
        context ->
            context.addApplicationListener(
                event -> {
                  if (event instanceof ServletRequestHandledEvent handled
                      && handled.getRequestUrl().matches("/api/live/(shelf|genres)")) {
                    requests.incrementAndGet();
                  }
                }));
  }

  private static Object visit(Browser browser, RunningDemo demo) throws Exception {
    browser.open(demo.site().url() + "/live");
    browser.awaitText("#shelf", "\\$");
    return browser;
  }

  private static String shelf(Browser browser) {
    return (String) browser.run("return (await cachedFetch('" + ADVENTURE + "')).text()");
  }

  private int requestsOf(Callable<?> action) throws Exception {
    int before = requests.get();
    action.call();
    return requests.get() - before;
  }
}
