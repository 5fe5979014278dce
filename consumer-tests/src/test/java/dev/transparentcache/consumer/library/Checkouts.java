package dev.transparentcache.consumer.library;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.metrics.IMetricsTracker;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.stereotype.Component;

/** Counts the connections that the web server's threads take from the pool. */
@Component
public class Checkouts implements BeanPostProcessor {
  private final AtomicInteger count = new AtomicInteger();

  public int count() {
    return count.get();
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof HikariDataSource pool) {
      pool.setMetricsTrackerFactory(
          (poolName, statistics) ->
              new IMetricsTracker() {
                @Override
                public void recordConnectionAcquiredNanos(long nanos) {
                  if (Thread.currentThread().getName().startsWith("http-")) {
                    count.incrementAndGet();
                  }
                }
              });
    }
    return bean;
  }
}
