package dev.transparentcache.demo;

import dev.transparentcache.hibernate.TransparentCacheManager;
import jakarta.persistence.EntityManagerFactory;
import org.slf4j.LoggerFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.Environment;

/** The demo. All that turns the caching of selects on is in application.properties. */
@SpringBootApplication
@EnableCaching
public class DemoApplication {
  public static void main(String[] arguments) {
    SpringApplication.run(DemoApplication.class, arguments);
  }

  @Bean
  TransparentCacheManager cacheManager(EntityManagerFactory factory) {
    return new TransparentCacheManager(factory);
  }

  @EventListener
  void announce(ApplicationReadyEvent ready) {
    Environment settings = ready.getApplicationContext().getEnvironment();
    LoggerFactory.getLogger(DemoApplication.class)
        .info(
            "The bookshop is open at http://{}:{}/",
            settings.getProperty("server.address"),
            settings.getProperty("local.server.port"));
  }
}
