package dev.transparentcache.internal.spring;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;

/** The endpoint, where there is Actuator. That keeps it off the web until it is exposed. */
@AutoConfiguration
@ConditionalOnClass(name = "org.springframework.boot.actuate.endpoint.annotation.Endpoint")
public final class EndpointAutoConfiguration {
  @Bean
  ReportEndpoint transparentCacheEndpoint(ListableBeanFactory beans) {
    return new ReportEndpoint(beans);
  }
}
