package dev.transparentcache.demo.insight;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Subscription;
import jakarta.persistence.EntityManagerFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.ViewControllerRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

@Configuration(proxyBeanMethods = false)
class InsightConfiguration implements WebMvcConfigurer {
  private final boolean explains;

  InsightConfiguration(
      @org.springframework.beans.factory.annotation.Value("${demo.explain:true}")
          boolean explains) {
    this.explains = explains;
  }

  @Bean
  TransparentCache cache(EntityManagerFactory factory) {
    return TransparentCache.of(factory);
  }

  @Bean
  Subscription pageLookups(TransparentCache cache) {
    return cache.listen(PageLookups::record);
  }

  @Override
  public void addInterceptors(InterceptorRegistry registry) {
    if (explains) {
      registry
          .addInterceptor(new PageLookups())
          .excludePathPatterns("/api/**", "/transparent-cache/**");
    }
  }

  @Override
  public void addViewControllers(ViewControllerRegistry registry) {
    registry.addViewController("/dashboard").setViewName("dashboard");
    registry.addViewController("/live").setViewName("live");
  }
}
