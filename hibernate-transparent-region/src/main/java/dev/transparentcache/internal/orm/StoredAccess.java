package dev.transparentcache.internal.orm;

import java.sql.ResultSet;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.sql.results.jdbc.internal.AbstractResultSetAccess;

/** Stands where Hibernate expects a statement that has been run. */
final class StoredAccess extends AbstractResultSetAccess {
  private final SharedSessionContractImplementor session;
  private final ResultSet rows;
  private final int count;

  StoredAccess(SharedSessionContractImplementor session, ResultSet rows, int count) {
    super(session);
    this.session = session;
    this.rows = rows;
    this.count = count;
  }

  @Override
  public ResultSet getResultSet() {
    return rows;
  }

  @Override
  public SessionFactoryImplementor getFactory() {
    return session.getFactory();
  }

  @Override
  public int getResultCountEstimate() {
    return count;
  }

  /** A drain may have taken a connection that the session's handling mode gives back now. */
  @Override
  public void release() {
    session.getJdbcCoordinator().afterStatementExecution();
  }
}
