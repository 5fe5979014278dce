package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * All that one value rests on. Instances are compared by identity, so each stands for one version
 * of its value.
 */
public final class Reads {
  private final List<Dependency> dependencies;
  private final Scope scope;
  private final long madeAt = Ticks.now();
  private final long expiresAt;

  Reads(Collection<Dependency> dependencies, Scope scope, long expiresAt) {
    this.dependencies = List.copyOf(dependencies);
    this.scope = scope;
    this.expiresAt = expiresAt;
  }

  /** As of the last drain. */
  public boolean hold() {
    for (Dependency dependency : dependencies) {
      if (!dependency.holds()) {
        return false;
      }
    }
    return Ticks.now() < expiresAt;
  }

  public Scope scope() {
    return scope;
  }

  /** No earlier than the moment that any of its selects shows, in {@link Ticks}. */
  public long madeAt() {
    return madeAt;
  }

  public long expiresAt() {
    return expiresAt;
  }

  /** Those of its selects that have not ended. */
  public List<StoredEntry> entries() {
    List<StoredEntry> entries = new ArrayList<>();
    for (Dependency dependency : dependencies) {
      StoredEntry entry = dependency instanceof EntryRead read ? read.entry() : null;
      if (entry != null) {
        entries.add(entry);
      }
    }
    return entries;
  }

  public int size() {
    return dependencies.size();
  }

  List<Dependency> dependencies() {
    return dependencies;
  }
}
