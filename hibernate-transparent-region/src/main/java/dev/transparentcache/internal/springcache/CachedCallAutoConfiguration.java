package dev.transparentcache.internal.springcache;

import java.lang.reflect.Method;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.Advisor;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Role;
import org.springframework.core.Ordered;
import org.springframework.util.CollectionUtils;

/**
 * Puts a {@link CachedCall} around each method with cache annotations, once the application has
 * made our manager.
 */
@AutoConfiguration
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
@ConditionalOnBean(CacheOperationSource.class)
public final class CachedCallAutoConfiguration {
  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  Advisor transparentCacheCalls(CacheOperationSource operations) {
    StaticMethodMatcherPointcutAdvisor advisor =
        new StaticMethodMatcherPointcutAdvisor((MethodInterceptor) CachedCall::around) {
          private static final long serialVersionUID = 1;

          @Override
          public boolean matches(Method method, Class<?> target) {
            return !CollectionUtils.isEmpty(operations.getCacheOperations(method, target));
          }
        };
    advisor.setOrder(Ordered.HIGHEST_PRECEDENCE + 10);
    return advisor;
  }
}
