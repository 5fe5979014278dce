package dev.transparentcache.demo;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** The demo in this JVM, on a given server. */
record RunningDemo(ConfigurableApplicationContext context) implements AutoCloseable {
  static RunningDemo on(EmbeddedPostgres postgres, int port, String... settings) {
    return on(postgres, port, context -> {}, settings);
  }

  static RunningDemo on(
      EmbeddedPostgres postgres,
      int port,
      Consumer<ConfigurableApplicationContext> change,
      String... settings) {
    SpringApplication application = new SpringApplication(DemoApplication.class);
    application.addInitializers(change::accept);
    Stream<String> usual =
        Stream.of(
            "server.port=" + port,
            "spring.datasource.username=postgres",
            "spring.datasource.url=jdbc:postgresql://127.0.0.1:"
                + postgres.getPort()
                + "/postgres");
    return new RunningDemo(
        application.run(
            Stream.concat(usual, Stream.of(settings))
                .map(setting -> "--" + setting)
                .toArray(String[]::new)));
  }

  /** As if no handler had {@code @CachedResponse}. */
  static void withoutStoredResponses(ConfigurableApplicationContext context) {
    context.addBeanFactoryPostProcessor(
        beans ->
            ((org.springframework.beans.factory.support.BeanDefinitionRegistry) beans)
                .removeBeanDefinition("transparentCacheInterceptor"));
  }

  int port() {
    return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
  }

  Site site() {
    return new Site("http://127.0.0.1:" + port());
  }

  @Override
  public void close() {
    context.close();
  }
}
