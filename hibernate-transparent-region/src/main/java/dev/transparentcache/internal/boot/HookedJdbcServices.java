package dev.transparentcache.internal.boot;

import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.orm.SelectHook;
import org.hibernate.engine.jdbc.internal.JdbcServicesImpl;
import org.hibernate.sql.exec.internal.JdbcSelectExecutorStandardImpl;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;

/** Hibernate's JDBC services, with the select executor hooked. */
final class HookedJdbcServices extends JdbcServicesImpl {
  private static final long serialVersionUID = 1;

  private final transient JdbcSelectExecutor executor =
      Proxies.of(JdbcSelectExecutor.class, new SelectHook(JdbcSelectExecutorStandardImpl.INSTANCE));

  @Override
  public JdbcSelectExecutor getJdbcSelectExecutor() {
    return executor;
  }
}
