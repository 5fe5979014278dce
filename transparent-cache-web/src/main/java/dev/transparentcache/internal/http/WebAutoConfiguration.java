package dev.transparentcache.internal.http;

import jakarta.persistence.EntityManagerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Turns {@link CachedResponse} on, and provides {@link ChangeEvents}. */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(WebMvcConfigurer.class)
public final class WebAutoConfiguration {
  @Bean
  ResponseCaching transparentCacheResponses(ObjectProvider<EntityManagerFactory> factories) {
    return new ResponseCaching(factories);
  }

  @Bean
  WebMvcConfigurer transparentCacheInterceptor(ResponseCaching caching) {
    return new WebMvcConfigurer() {
      @Override
      public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(caching).order(Ordered.LOWEST_PRECEDENCE);
      }
    };
  }

  @Bean
  FilterEndpoint transparentCacheFilterEndpoint(ResponseCaching caching) {
    return new FilterEndpoint(caching);
  }

  @Bean
  EventSender transparentCacheChangeEvents() {
    return new EventSender();
  }
}
