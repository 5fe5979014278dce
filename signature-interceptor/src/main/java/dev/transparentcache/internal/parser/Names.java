package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.Routine;
import org.jspecify.annotations.Nullable;

/**
 * What names mean in the database. Implementations throw {@code Uncacheable} if they cannot say.
 */
public interface Names {
  /** Without a schema, the search path applies. */
  Relation relation(@Nullable String schema, String name);

  Routine.Purity purity(String function);

  boolean isAggregate(String function);

  boolean hidesUserCode(String operatorOrType);
}
