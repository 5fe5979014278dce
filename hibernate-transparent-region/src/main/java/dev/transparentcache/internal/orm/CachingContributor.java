package dev.transparentcache.internal.orm;

import org.hibernate.cache.spi.CacheImplementor;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.engine.spi.CacheInitiator;
import org.hibernate.service.spi.SessionFactoryServiceContributor;
import org.hibernate.service.spi.SessionFactoryServiceInitiator;
import org.hibernate.service.spi.SessionFactoryServiceInitiatorContext;
import org.hibernate.service.spi.SessionFactoryServiceRegistryBuilder;

/** Puts this library's cache into a session factory that uses its region factory. */
public final class CachingContributor
    implements SessionFactoryServiceContributor, SessionFactoryServiceInitiator<CacheImplementor> {

  /** The settings cannot be seen from here, so the choice is left to the initiator. */
  @Override
  public void contribute(SessionFactoryServiceRegistryBuilder builder) {
    builder.addInitiator(this);
  }

  @Override
  public Class<CacheImplementor> getServiceInitiated() {
    return CacheImplementor.class;
  }

  @Override
  public CacheImplementor initiateService(SessionFactoryServiceInitiatorContext context) {
    return context.getServiceRegistry().getService(RegionFactory.class) instanceof CacheProvider
            && HibernateFit.misfit() == null
        ? new RegionCaching(context.getSessionFactory())
        : CacheInitiator.INSTANCE.initiateService(context);
  }
}
