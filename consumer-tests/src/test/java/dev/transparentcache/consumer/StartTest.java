package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.consumer.library.Book;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** Applications that are put together in other ways. */
class StartTest {
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

  @Test
  void ddlAutoRecreatesWatchedTables() {
    String url = Databases.create();
    for (String title : new String[] {"Emma", "Kim"}) {
      try (Running app =
          new Running(
              new SpringApplicationBuilder().web(WebApplicationType.NONE),
              url,
              "spring.flyway.enabled=false",
              "spring.jpa.hibernate.ddl-auto=create")) {
        app.assertCachedNovels();
        app.books().save(new Book(1, title, "novel", 10));
        app.assertCachedNovels(title);
      }
    }
  }

  @Test
  void aCacheThatIsNotCachingLeavesTheApplicationUp() {
    try (Running app =
        new Running(
            Databases.create(),
            "spring.jpa.properties.hibernate.cache.transparent.install=validate")) {
      app.books().save(new Book(1, "Emma", "novel", 10));
      assertThat(app.novels()).containsExactly("Emma");
      assertThat(app.request("GET", "/actuator/health/transparentCache"))
          .contains("\"status\":\"UNKNOWN\"", "not caching: ");
      assertThat(app.request("GET", "/actuator/health"))
          .containsPattern("^\\{\"status\":\"UP\"|\"status\":\"UP\"}$");
      assertThat(app.bean(MeterRegistry.class).get("transparent.cache.caching").gauge().value())
          .isZero();
    }
  }

  @Test
  void aRoutingDataSourceNeverMixesItsDatabases() {
    String main = withNovel("Emma");
    AbstractRoutingDataSource router =
        new AbstractRoutingDataSource() {
          @Override
          protected Object determineCurrentLookupKey() {
            return TENANT.get();
          }
        };
    router.setDefaultTargetDataSource(Databases.at(main));
    router.setTargetDataSources(Map.of("other", Databases.at(withNovel("Kim"))));
    SpringApplicationBuilder builder =
        new SpringApplicationBuilder()
            .web(WebApplicationType.NONE)
            .initializers(
                context ->
                    ((GenericApplicationContext) context)
                        .registerBean(DataSource.class, () -> router));

    try (Running app = new Running(builder, main)) {
      app.assertCachedNovels("Emma");
      TENANT.set("other");
      assertThat(app.novels()).containsExactly("Kim");
      app.books().rename(1, "Ivanhoe");
      assertThat(app.novels()).containsExactly("Ivanhoe");
      TENANT.remove();
      app.assertCachedNovels("Emma");
    } finally {
      TENANT.remove();
    }
  }

  private static String withNovel(String title) {
    String url = Databases.create();
    Flyway.configure().dataSource(Databases.at(url)).load().migrate();
    Databases.execute(url, "insert into book values (1, '" + title + "', 'novel', 10)");
    return url;
  }
}
