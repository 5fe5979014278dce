package dev.transparentcache.internal.orm;

import java.util.Objects;
import java.util.Set;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/** Tells whether a session loads as a new one would, which {@code contains} has to know. */
final class SessionOptions {
  private SessionOptions() {}

  /** Whether its filters follow from its tenant alone, which the key of a computed value holds. */
  static boolean hasUsualFilters(SharedSessionContractImplementor session) {
    Set<String> enabled = session.getLoadQueryInfluencers().getEnabledFilterNames();
    for (String name : session.getFactory().getDefinedFilterNames()) {
      org.hibernate.engine.spi.FilterDefinition filter =
          session.getFactory().getFilterDefinition(name);
      if (!name.equals(org.hibernate.binder.internal.TenantIdBinder.FILTER_NAME)
          && (enabled.contains(name)
              ? !filter.isAutoEnabled() || !filter.getParameterNames().isEmpty()
              : filter.isAutoEnabled())) {
        return false;
      }
    }
    return true;
  }

  /** With {@code fetchPlanCounts}, an entity graph or a fetch profile is unusual too. */
  static boolean areUsual(SharedSessionContractImplementor session, boolean fetchPlanCounts) {
    LoadQueryInfluencers influencers = session.getLoadQueryInfluencers();
    return session.getTenantIdentifier() == null
        && Objects.equals(
            session.getJdbcTimeZone(),
            session.getFactory().getSessionFactoryOptions().getJdbcTimeZone())
        && influencers.getEnabledFilterNames().stream()
            .map(session.getFactory()::getFilterDefinition)
            .allMatch(filter -> filter.isAutoEnabled() && filter.getParameterNames().isEmpty())
        && !(fetchPlanCounts
            && (influencers.hasEnabledFetchProfiles()
                || influencers.getEffectiveEntityGraph().getGraph() != null));
  }
}
