package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.store.Subject;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.LongAdder;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.stat.internal.AbstractCacheableDataStatistics;
import org.hibernate.stat.internal.CollectionStatisticsImpl;
import org.hibernate.stat.internal.EntityStatisticsImpl;
import org.hibernate.stat.internal.NaturalIdStatisticsImpl;
import org.hibernate.stat.internal.StatisticsImpl;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's statistics, told what its persisters are not: which roles have a region, and that a
 * hit is no load from the database.
 */
final class RegionStatistics extends StatisticsImpl {
  private static final long serialVersionUID = 1;

  /** Hibernate counts during a select and just after it, without naming a session. */
  private static final ThreadLocal<Selects> SELECTS = ThreadLocal.withInitial(Selects::new);

  /** Whether one thread's selects were hits. */
  private static final class Selects {
    private final Deque<Boolean> running = new ArrayDeque<>();
    private boolean ended;

    boolean latest() {
      return running.isEmpty() ? ended : running.getLast();
    }
  }

  private final transient SessionFactoryImplementor factory;

  RegionStatistics(SessionFactoryImplementor factory) {
    super(factory);
    this.factory = factory;
  }

  /** Null if no statistics are being kept. */
  static @Nullable RegionStatistics of(SharedSessionContractImplementor session) {
    return session.getFactory().getStatistics() instanceof RegionStatistics own
            && own.isStatisticsEnabled()
        ? own
        : null;
  }

  void selectBegins(boolean hit) {
    SELECTS.get().running.addLast(hit);
  }

  void selectEnds() {
    Selects selects = SELECTS.get();
    selects.ended = selects.running.removeLast();
  }

  @Override
  public void loadEntity(String entityName) {
    if (!Boolean.TRUE.equals(SELECTS.get().running.peekLast())) {
      super.loadEntity(entityName);
    }
  }

  @Override
  public void loadCollection(String role) {
    if (!SELECTS.get().latest()) {
      super.loadCollection(role);
    }
  }

  @Override
  public void fetchEntity(String entityName) {
    if (!SELECTS.get().ended) {
      super.fetchEntity(entityName);
    }
  }

  @Override
  public void fetchCollection(String role) {
    if (!SELECTS.get().ended) {
      super.fetchCollection(role);
    }
  }

  @Override
  public void naturalIdQueryExecuted(String rootEntityName, long time) {
    if (!SELECTS.get().ended) {
      super.naturalIdQueryExecuted(rootEntityName, time);
    }
  }

  @Override
  public EntityStatisticsImpl getEntityStatistics(String entityName) {
    return withRegion(super.getEntityStatistics(entityName), Subject.Kind.ENTITY, entityName);
  }

  @Override
  public CollectionStatisticsImpl getCollectionStatistics(String role) {
    return withRegion(super.getCollectionStatistics(role), Subject.Kind.COLLECTION, role);
  }

  @Override
  public NaturalIdStatisticsImpl getNaturalIdStatistics(String rootEntityName) {
    return withRegion(
        super.getNaturalIdStatistics(rootEntityName), Subject.Kind.NATURAL_ID, rootEntityName);
  }

  /** These classes take their region from the persister, and have no other way to be given one. */
  private <S extends AbstractCacheableDataStatistics> S withRegion(
      S statistics, Subject.Kind kind, String name) {
    CachedRole role =
        factory.getCache() instanceof RegionCaching caching
            ? caching.roles().find(kind, name)
            : null;
    if (role != null && role.declared()) {
      synchronized (statistics) {
        if (statistics.getCacheRegionName() == null) {
          giveRegion(statistics, role.region().getName());
        }
      }
    }
    return statistics;
  }

  private static void giveRegion(AbstractCacheableDataStatistics statistics, String region) {
    try {
      for (Field field : AbstractCacheableDataStatistics.class.getDeclaredFields()) {
        if (field.getType() == LongAdder.class || field.getType() == String.class) {
          field.setAccessible(true);
          field.set(statistics, field.getType() == String.class ? region : new LongAdder());
        }
      }
    } catch (IllegalAccessException | RuntimeException e) {
      Logging.fault("preparing statistics", e);
    }
  }
}
