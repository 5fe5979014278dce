package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.consumer.garage.Garage;
import dev.transparentcache.consumer.library.Book;
import dev.transparentcache.consumer.library.Books;
import dev.transparentcache.consumer.library.Library;
import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Event.Kind;
import jakarta.persistence.EntityManagerFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;

/** The application, started on a database, and what its cache has done. */
final class Running implements AutoCloseable {
  private final ConfigurableApplicationContext context;
  private final Queue<Kind> lookups = new ConcurrentLinkedQueue<>();
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  Running(String url, String... properties) {
    this(new SpringApplicationBuilder(), url, properties);
  }

  Running(SpringApplicationBuilder builder, String url, String... properties) {
    this(Library.class, builder, url, properties);
  }

  private Running(
      Class<?> application, SpringApplicationBuilder builder, String url, String[] properties) {
    context =
        builder
            .sources(application)
            .run(
                Stream.concat(Stream.of("spring.datasource.url=" + url), Stream.of(properties))
                    .map(property -> "--" + property)
                    .toArray(String[]::new));
    if (!context
        .getEnvironment()
        .containsProperty("spring.jpa.properties.hibernate.cache.use_second_level_cache")) {
      cache()
          .listen(
              event -> {
                if (event.kind() != Kind.EVICTION) {
                  lookups.add(event.kind());
                }
              });
    }
  }

  /** The garage instead of the library. An empty database is filled. */
  static Running garage(SpringApplicationBuilder builder, String url, String... properties) {
    Running garage =
        new Running(
            Garage.class,
            builder.properties("spring.flyway.locations=classpath:db/garage"),
            url,
            properties);
    JdbcTemplate jdbc = garage.bean(JdbcTemplate.class);
    if (jdbc.queryForList("select id from make").isEmpty()) {
      GarageData.fill(jdbc);
    }
    return garage;
  }

  <T> T bean(Class<T> type) {
    return context.getBean(type);
  }

  Books books() {
    return bean(Books.class);
  }

  TransparentCache cache() {
    return TransparentCache.of(bean(EntityManagerFactory.class));
  }

  List<String> novels() {
    return books().findByGenreOrderById("novel").stream().map(Book::getTitle).toList();
  }

  /** Those since the last call. */
  List<Kind> lookups() {
    List<Kind> since = List.copyOf(lookups);
    lookups.clear();
    return since;
  }

  /** Proves that the novels are these, and that they are now served from the cache. */
  void assertCachedNovels(String... titles) {
    assertThat(novels()).containsExactly(titles);
    lookups();
    assertThat(novels()).containsExactly(titles);
    assertThat(lookups()).as(() -> cache().shapes().toString()).containsExactly(Kind.HIT);
  }

  void catchUp() {
    assertThat(cache().awaitCommits(Duration.ofSeconds(20))).as("caught up").isTrue();
  }

  /** The body of a response that must have the status 200. */
  String request(String method, String path) {
    HttpResponse<String> response = send(method, path);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body();
  }

  int port() {
    return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
  }

  /** The headers are names and values in turn. */
  HttpResponse<String> send(String method, String path, String... headers) {
    return send(port(), method, path, headers);
  }

  HttpResponse<String> send(int port, String method, String path, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
    if (headers.length > 0) {
      request.headers(headers);
    }
    try {
      return http.send(
          request.method(method, HttpRequest.BodyPublishers.noBody()).build(),
          HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    context.close();
  }
}
