package dev.transparentcache.internal.orm;

import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.query.spi.DelegatingQueryOptions;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.hibernate.sql.exec.spi.Callback;
import org.hibernate.sql.exec.spi.ExecutionContext;

/** An execution context that says its query is not cacheable. */
final class UncachedContext implements ExecutionContext {
  private final ExecutionContext context;
  private final QueryOptions options;

  UncachedContext(ExecutionContext context) {
    this.context = context;
    this.options =
        new DelegatingQueryOptions(context.getQueryOptions()) {
          @Override
          public Boolean isResultCachingEnabled() {
            return false;
          }
        };
  }

  @Override
  public QueryOptions getQueryOptions() {
    return options;
  }

  @Override
  public SharedSessionContractImplementor getSession() {
    return context.getSession();
  }

  @Override
  public LoadQueryInfluencers getLoadQueryInfluencers() {
    return context.getLoadQueryInfluencers();
  }

  @Override
  public QueryParameterBindings getQueryParameterBindings() {
    return context.getQueryParameterBindings();
  }

  @Override
  public Callback getCallback() {
    return context.getCallback();
  }

  @Override
  public boolean hasCallbackActions() {
    return context.hasCallbackActions();
  }

  @Override
  public String getQueryIdentifier(String sql) {
    return context.getQueryIdentifier(sql);
  }

  @Override
  public CollectionKey getCollectionKey() {
    return context.getCollectionKey();
  }

  @Override
  public Object getEntityInstance() {
    return context.getEntityInstance();
  }

  @Override
  public Object getEntityId() {
    return context.getEntityId();
  }

  @Override
  public String getEntityUniqueKeyAttributePath() {
    return context.getEntityUniqueKeyAttributePath();
  }

  @Override
  public Object getEntityUniqueKey() {
    return context.getEntityUniqueKey();
  }

  @Override
  public EntityMappingType getRootEntityDescriptor() {
    return context.getRootEntityDescriptor();
  }

  @Override
  public void registerLoadingEntityHolder(EntityHolder holder) {
    context.registerLoadingEntityHolder(holder);
  }

  @Override
  public void afterStatement(LogicalConnectionImplementor connection) {
    context.afterStatement(connection);
  }

  @Override
  public boolean hasQueryExecutionToBeAddedToStatistics() {
    return context.hasQueryExecutionToBeAddedToStatistics();
  }

  @Override
  public boolean upgradeLocks() {
    return context.upgradeLocks();
  }
}
