package dev.transparentcache.internal.spring;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;

/** The meters, where there is Micrometer. */
@AutoConfiguration
@ConditionalOnClass(name = "io.micrometer.core.instrument.MeterRegistry")
public final class MetersAutoConfiguration {
  @Bean
  CacheMeters transparentCacheMeters(ListableBeanFactory beans) {
    return new CacheMeters(beans);
  }
}
