package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.Proxies;
import org.hibernate.engine.jdbc.internal.JdbcServicesImpl;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;

/** Hibernate's JDBC services, with the select executor hooked. */
final class HookedJdbcServices extends JdbcServicesImpl {
  private static final long serialVersionUID = 1;

  private final transient JdbcSelectExecutor executor =
      Proxies.of(JdbcSelectExecutor.class, new SelectHook());

  @Override
  public JdbcSelectExecutor getJdbcSelectExecutor() {
    return executor;
  }
}
