package dev.transparentcache.internal.spring;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.Import;

/**
 * Applies {@link SpringCacheType} where Boot is about to choose a provider for
 * {@code @EnableCaching}, and no bean shows that the application means JCache.
 */
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration",
      "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration"
    })
@ConditionalOnClass(name = "org.springframework.cache.jcache.JCacheCacheManager")
@ConditionalOnBean(CacheAspectSupport.class)
@ConditionalOnMissingBean(
    value = {CacheManager.class, Cache.class},
    name = "cacheResolver",
    type = {"javax.cache.CacheManager", "javax.cache.configuration.Configuration"})
@Import(SpringCacheType.class)
public final class SpringCacheAutoConfiguration {}
