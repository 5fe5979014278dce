package dev.transparentcache.internal.postgres;

import java.util.Set;

/** What every query depends on: roles, enum labels, operators and casts. */
public final class Environment extends Definition {
  private final Set<String> hiddenCalls;

  public Environment(long fingerprint, Set<String> hiddenCalls) {
    super(fingerprint);
    this.hiddenCalls = Set.copyOf(hiddenCalls);
  }

  /** Whether user code may run behind this operator, or behind a cast to or from this type. */
  public boolean hidesUserCode(String operatorOrType) {
    return hiddenCalls.contains(operatorOrType);
  }
}
