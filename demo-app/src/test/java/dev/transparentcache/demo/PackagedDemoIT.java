package dev.transparentcache.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The jar, started in an empty directory on its embedded database. */
class PackagedDemoIT {
  private static Process process;
  private static Site site;

  @BeforeAll
  static void start(@TempDir Path elsewhere) throws Exception {
    Path log = Path.of("target", "packaged-demo.log");
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                Path.of("target", "demo-app.jar").toAbsolutePath().toString(),
                "--server.port=0")
            .directory(elsewhere.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Pattern open = Pattern.compile("is open at (http://127\\.0\\.0\\.1:\\d+)/");
    Site.await("the start", () -> !process.isAlive() || open.matcher(Files.readString(log)).find());
    Matcher address = open.matcher(Files.readString(log));
    assertThat(address.find()).as(Files.readString(log)).isTrue();
    site = new Site(address.group(1));
  }

  @AfterAll
  static void stop() throws InterruptedException {
    process.destroy();
    if (!process.waitFor(1, TimeUnit.MINUTES)) {
      process.destroyForcibly();
    }
  }

  @Test
  void theSecondVisitIsServedFromTheCache() throws Exception {
    assertThat(site.get("/books/500").body()).contains("0 of 5 selects");
    assertThat(site.get("/books/500").body()).contains("5 of 5 selects");
  }

  @Test
  void aVisitorShopsAndWatchesTheDashboardInChromium() throws Exception {
    try (Browser browser = new Browser()) {
      browser.resize(1280, 900);
      shop(browser);
      watchDashboard(browser);

      browser.resize(375, 3000);
      browser.inspect("phone-dashboard");
      for (String page : new String[] {"", "books/2", "books/2/checkout"}) {
        browser.open(site.url() + "/" + page);
        browser.inspect("phone-shop-" + page.replace('/', '-'));
      }
    }
  }

  private static void shop(Browser browser) throws Exception {
    browser.open(site.url());
    browser.inspect("shop");
    browser.type("[name=q]", "amber", Keys.ENTER);
    browser.awaitText("h1", "177 books");
    browser.click(".card");
    browser.awaitText("#stock", "1520 in stock");

    browser.click(".buy .button");
    browser.awaitText("h1", "Checkout");
    browser.type("[name=customer]", "A visitor", Keys.ENTER);
    browser.awaitText("h1", "Thank you, A visitor");
    browser.click("main .button");
    browser.awaitText("#stock", "1519 in stock");
    // The book is also among its author's books.
    assertThat(browser.text("#lookups .score")).startsWith("3 of 5");

    browser.type("[name=reader]", "A visitor");
    browser.type("[name=body]", "<em>Loved</em> it");
    browser.click(".reviews button");
    browser.awaitText("blockquote", "<em>Loved</em> it");
    assertThat(browser.text("#lookups .score")).startsWith("3 of 5");
    browser.inspect("book");
  }

  private static void watchDashboard(Browser browser) throws Exception {
    browser.resize(1280, 1600);
    browser.click("a[href='/dashboard']");
    browser.awaitText("#state", "Press Start");
    browser.click("#start");
    browser.awaitText("#state", "Round ([2-9]|\\d\\d+) of");
    browser.click("#stop");
    browser.awaitText("#state", "Stopped after");
    assertThat(browser.count("polyline[points*=' ']")).as("lines drawn").isEqualTo(9);
    assertThat(browser.text("#hit-rate dd.NONE")).isEqualTo("0%");
    assertThat(browser.text("#hit-rate dd.TRANSPARENT")).matches("[1-9]\\d%");

    browser.click("[value=PRICE]");
    browser.awaitText("#outcome", "a changed row of book matched it");
    browser.awaitText("#shapes", "row changed");
    assertThat(browser.text("#shapes")).contains("book_id = ?", "Q-Tree");
    for (int press = 0; press < 3; press++) {
      String before = browser.text("#outcome .note");
      browser.click("[value=SALE]");
      Site.await("other bestsellers", () -> !browser.text("#outcome .note").equals(before));
    }
    assertThat(browser.count("#outcome .patched")).isPositive();
    browser.awaitText("#shapes", "patched");
    browser.inspect("dashboard");
  }
}
