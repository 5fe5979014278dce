package dev.transparentcache.internal.http;

import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.lifetimes.Leases;
import dev.transparentcache.internal.lifetimes.Lookout;
import dev.transparentcache.internal.lifetimes.Purger;
import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.internal.settings.ComputedSettings;
import jakarta.persistence.EntityManagerFactory;
import java.util.Optional;

/** One application's parts for caching responses. */
record Responses(Computations computations, Leases leases, Purger purger, Lookout lookout)
    implements AutoCloseable {
  /** Empty if the factory does not use the cache. */
  static Optional<Responses> start(EntityManagerFactory factory) {
    return CacheProvider.computationsOf(factory)
        .map(
            computations -> {
              ComputedSettings settings = computations.settings().computed();
              Purger purger = new Purger(settings.proxies(), settings.maxLifetime());
              Leases leases = new Leases(settings.maxLifetime(), purger::purge);
              Lookout lookout =
                  new Lookout(computations, leases, CacheProvider.boardOf(factory).orElseThrow());
              lookout.start();
              return new Responses(computations, leases, purger, lookout);
            });
  }

  String issuer() {
    return lookout.issuer();
  }

  @Override
  public void close() {
    lookout.close();
    purger.close(!leases.isEmpty());
  }
}
