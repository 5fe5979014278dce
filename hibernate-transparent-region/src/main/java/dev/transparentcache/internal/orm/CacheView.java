package dev.transparentcache.internal.orm;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import dev.transparentcache.internal.core.Engine;
import jakarta.persistence.EntityManagerFactory;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cfg.AvailableSettings;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** The public view of an engine. */
public final class CacheView implements TransparentCache {
  private final Engine engine;

  private CacheView(Engine engine) {
    this.engine = engine;
  }

  public static TransparentCache of(EntityManagerFactory factory) {
    return find(factory)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "This factory does not use Transparent Cache. Set "
                        + AvailableSettings.CACHE_REGION_FACTORY
                        + "="
                        + TransparentRegionFactory.class.getName()
                        + ", and do not turn the second-level cache off"));
  }

  public static Optional<TransparentCache> find(EntityManagerFactory factory) {
    return engineOf(factory).map(CacheView::new);
  }

  public static Optional<Engine> engineOf(EntityManagerFactory factory) {
    RegionFactory regions =
        factory.unwrap(SessionFactoryImplementor.class).getCache().getRegionFactory();
    return regions instanceof CacheProvider provider
        ? Optional.of(provider.engine())
        : Optional.empty();
  }

  @Override
  public List<Shape> shapes() {
    return engine.shapes().explain();
  }

  @Override
  public Health health() {
    return engine.health();
  }

  @Override
  public boolean awaitCommits(Duration timeout) {
    return engine.awaitCommits(timeout);
  }

  @Override
  public Subscription listen(Consumer<Event> listener) {
    return engine.shapes().listen(listener);
  }

  @Override
  public String installSql(String role) {
    return engine.migration(role);
  }

  @Override
  public void uninstall() {
    try {
      engine.uninstall();
    } catch (SQLException e) {
      throw new IllegalStateException(
          "Transparent Cache could not be removed from the database: " + e.getMessage(), e);
    }
  }
}
