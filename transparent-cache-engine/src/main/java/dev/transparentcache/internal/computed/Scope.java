package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.postgres.SessionContext;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * For whom a value was computed. Values are shared only within one scope.
 *
 * @param context null where a select ran uncached, so that it was never asked for
 */
public record Scope(@Nullable String tenant, @Nullable SessionContext context) {
  boolean mayBe(Scope other) {
    return Objects.equals(tenant, other.tenant)
        && (context == null || other.context == null || context.equals(other.context));
  }
}
