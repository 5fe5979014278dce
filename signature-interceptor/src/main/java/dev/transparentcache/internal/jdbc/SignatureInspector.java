package dev.transparentcache.internal.jdbc;

import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.jspecify.annotations.Nullable;

/**
 * The factory's inspector. It runs the application's own, and shows the outcome to the select that
 * is about to fill the cache, whose signature holds only for the SQL that was analysed.
 */
public final class SignatureInspector implements StatementInspector {
  private static final long serialVersionUID = 1;

  private final @Nullable StatementInspector applications;

  private SignatureInspector(@Nullable StatementInspector applications) {
    this.applications = applications;
  }

  public static SignatureInspector after(@Nullable StatementInspector applications) {
    return applications instanceof SignatureInspector chained
        ? chained
        : new SignatureInspector(applications);
  }

  @Override
  public String inspect(String sql) {
    String inspected = applications == null ? null : applications.inspect(sql);
    String sent = inspected == null ? sql : inspected;
    ProbedSelect.showFinalSql(sent);
    return sent;
  }
}
