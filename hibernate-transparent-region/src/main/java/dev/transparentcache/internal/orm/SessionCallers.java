package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.computed.Callers;
import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.computed.Recording;
import dev.transparentcache.internal.computed.Scope;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.plan.Caller;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.plan.Refusals;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.web.WebRequests;
import jakarta.persistence.EntityManager;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.hibernate.Session;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/** The sessions of one factory that this thread has open. */
final class SessionCallers implements Callers {
  static final String FILTERED =
      "its session has filters that a new one would not have, or with parameters";

  private static final String UNFLUSHED = "its session has changed an entity";

  private final Factory factory;
  private final List<SessionState> open;

  /** Stands in while none is open, and is opened only if a connection is needed. */
  private final NewSession standIn = new NewSession();

  private @Nullable HeldParts parts;

  /** What is the same for all threads. */
  static final class Factory implements Callers.Source {
    private final SessionFactoryImplementor sessions;
    private final Contexts contexts;
    private final long cache;
    private final boolean freshWriters;
    private final boolean tenantConnections;
    private final Set<Class<?>> entityClasses = new HashSet<>();

    Factory(SessionFactoryImplementor sessions, Contexts contexts, Computations computations) {
      this.sessions = sessions;
      this.contexts = contexts;
      this.cache = computations.id();
      this.freshWriters = computations.settings().freshWriters();
      this.tenantConnections = Hooks.of(sessions.getServiceRegistry()).hasTenantConnections();
      sessions
          .getMappingMetamodel()
          .forEachEntityDescriptor(entity -> entityClasses.add(entity.getMappedClass()));
    }

    @Override
    public Callers ofThisThread() {
      return new SessionCallers(this);
    }
  }

  private SessionCallers(Factory factory) {
    this.factory = factory;
    this.open = OpenSessions.ofThisThread();
    open.removeIf(state -> !state.session().getFactory().equals(factory.sessions));
  }

  @Override
  public boolean isManaged(Object object) {
    if (parts == null) {
      parts = new HeldParts(open.stream().map(SessionState::session).toList());
    }
    return factory.entityClasses.contains(object.getClass())
        || object instanceof HibernateProxy
        || object instanceof PersistentCollection
        || object instanceof SharedSessionContractImplementor
        || object instanceof EntityManager
        || parts.contain(object);
  }

  @Override
  public List<Caller> all() {
    return open.isEmpty() ? List.of(standIn) : List.copyOf(open);
  }

  @Override
  public Scope scope() throws SQLException {
    Set<Scope> scopes = new HashSet<>();
    for (SessionState state : open) {
      SharedSessionContractImplementor session = state.session();
      if (!SessionOptions.hasUsualFilters(session)) {
        throw new Uncacheable(FILTERED);
      } else if (session instanceof Session && !session.getCacheMode().isGetEnabled()) {
        throw new Uncacheable("its session's CacheMode does not read the cache");
      } else if (state.holdings().hasChanges()) {
        throw new Uncacheable(UNFLUSHED);
      }
      scopes.add(new Scope(session.getTenantIdentifier(), factory.contexts.of(state)));
    }
    if (open.isEmpty()) {
      return new Scope(standIn.tenant(), factory.contexts.of(standIn));
    }
    Scope scope = scopes.iterator().next();
    // The computation may also open a session of its own.
    if (scopes.size() > 1
        || (standIn.resolver() != null && !Objects.equals(standIn.tenant(), scope.tenant()))) {
      throw new Uncacheable("its thread has sessions for several tenants or roles");
    }
    return scope;
  }

  @Override
  public void addHeld(Recording recording) {
    open.forEach(
        state ->
            state
                .holdings()
                .addTo(
                    recording,
                    factory.cache,
                    new Scope(state.session().getTenantIdentifier(), null)));
  }

  @Override
  public void checkUnchanged(Recording recording) {
    for (SessionState state : open) {
      if (state.hasWritten()) {
        recording.refuse(Refusals.WRITTEN.reason());
      } else if (state.holdings().hasChanges()) {
        recording.refuse(UNFLUSHED);
      }
    }
  }

  @Override
  public void close() {
    if (standIn.session != null) {
      standIn.session.close();
    }
  }

  private final class NewSession implements Caller {
    private @Nullable Session session;

    @Nullable CurrentTenantIdentifierResolver<Object> resolver() {
      return factory.sessions.getCurrentTenantIdentifierResolver();
    }

    @Nullable String tenant() {
      Object tenant = tenantValue();
      return tenant == null
          ? null
          : factory.sessions.getTenantIdentifierJavaType().toString(tenant);
    }

    @Override
    public @Nullable ObservedConnection connection() {
      return session == null ? null : state().connection();
    }

    @Override
    public ObservedConnection connect() {
      return state().connect();
    }

    @Override
    public Object connectionTenant() {
      Object tenant = factory.tenantConnections ? tenantValue() : null;
      return tenant == null ? Contexts.NO_TENANT : tenant;
    }

    @Override
    public long seen() {
      return 0;
    }

    @Override
    public void saw(long moment) {}

    @Override
    public long freshAfter() {
      return factory.freshWriters ? WebRequests.writingSince() : 0;
    }

    private @Nullable Object tenantValue() {
      CurrentTenantIdentifierResolver<Object> resolver = resolver();
      return resolver == null ? null : resolver.resolveCurrentTenantIdentifier();
    }

    private SessionState state() {
      if (session == null) {
        session = factory.sessions.openSession();
      }
      return Objects.requireNonNull(SessionState.of((SharedSessionContractImplementor) session));
    }
  }
}
