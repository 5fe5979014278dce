package dev.transparentcache.internal.spring;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;

/** The health indicator, where Spring Boot 3 has its health API. */
@AutoConfiguration
@ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
@ConditionalOnExpression(HealthReport.ENABLED)
public final class Boot3HealthAutoConfiguration {
  @Bean
  @ConditionalOnMissingBean(name = "transparentCacheHealthIndicator")
  HealthIndicator transparentCacheHealthIndicator(ListableBeanFactory beans) {
    return () -> {
      HealthReport report = HealthReport.of(beans);
      return Health.status(report.status()).withDetails(report.details()).build();
    };
  }
}
