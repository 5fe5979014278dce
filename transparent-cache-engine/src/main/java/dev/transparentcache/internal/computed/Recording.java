package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.signature.Uncacheable;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Collects what one thread reads while it computes a value. Recordings nest, and each hands all
 * that it has collected to the one around it.
 */
public final class Recording {
  public static final int MAX_DEPENDENCIES = 2000;

  private static final ThreadLocal<@Nullable Recording> CURRENT = new ThreadLocal<>();

  private static volatile boolean inUse;

  private final long owner;
  private final @Nullable Object key;
  private final @Nullable Attempt attempt;
  private final Set<Dependency> dependencies = new LinkedHashSet<>();
  private final Set<Scope> scopes = new HashSet<>();
  private final @Nullable Recording outer;
  private @Nullable String obstacle;
  private long expiresAt;
  private boolean ended;

  /** Begins on this thread. */
  Recording(long owner, @Nullable Object key, @Nullable Attempt attempt, long expiresAt) {
    this.attempt = attempt;
    this.owner = owner;
    this.key = key;
    this.expiresAt = expiresAt;
    expectUse();
    outer = CURRENT.get();
    CURRENT.set(this);
  }

  /** Until then, sessions keep no record of their reads. */
  public static void expectUse() {
    if (!inUse) {
      inUse = true;
    }
  }

  public static boolean isInUse() {
    return inUse;
  }

  public static @Nullable Recording current() {
    return inUse ? CURRENT.get() : null;
  }

  /** Nothing that this thread is computing will be kept. */
  public static void refuseCurrent(String reason) {
    Recording current = current();
    if (current != null) {
      current.refuse(reason);
    }
  }

  /** Whether this thread is already computing the key. */
  static boolean isOpen(long owner, Object key) {
    Recording open = current();
    while (open != null && !(open.owner == owner && key.equals(open.key))) {
      open = open.outer;
    }
    return open != null;
  }

  /**
   * Notes a select.
   *
   * @param cache the id of the cache that it went through
   */
  public void add(long cache, Scope scope, Collection<? extends Dependency> more) {
    scopes.add(scope);
    add(cache, more);
  }

  private void add(long cache, Collection<? extends Dependency> more) {
    if (cache != owner) {
      refuse("it reads through another EntityManagerFactory");
    } else if (obstacle == null) {
      dependencies.addAll(more);
      if (dependencies.size() > MAX_DEPENDENCIES) {
        refuse("it rests on more than " + MAX_DEPENDENCIES + " selects and values");
      }
    }
  }

  /** The first reason stands. */
  public void refuse(String reason) {
    obstacle = obstacle == null ? reason : obstacle;
    dependencies.clear();
  }

  void add(long cache, Reads inner) {
    add(cache, inner.scope(), inner.dependencies());
    expiresAt = Math.min(expiresAt, inner.expiresAt());
  }

  void add(Dependency dependency) {
    dependencies.add(dependency);
  }

  /** Whether others may be waiting for this one or one around it. */
  boolean leadsAFlight() {
    return (attempt != null && attempt.leads()) || (outer != null && outer.leadsAFlight());
  }

  Set<Scope> scopes() {
    return scopes;
  }

  /** Also ends those inside it, as when one method has several caches. */
  void end() {
    Recording open = CURRENT.get();
    while (open != null && !open.equals(this)) {
      open = open.outer;
    }
    if (open == null && !ended) {
      refuse("it ended on another thread, or after the call around it");
    }
    while (!ended && open != null) {
      Objects.requireNonNull(CURRENT.get()).endInnermost();
    }
  }

  /**
   * Call it after {@link #end}. Throws {@link Uncacheable} if they are no proof of a value for the
   * scope.
   */
  Reads reads(Scope scope) {
    if (obstacle != null) {
      throw new Uncacheable(obstacle);
    } else if (dependencies.stream().noneMatch(EntryRead.class::isInstance)) {
      throw new Uncacheable("it ran no select through Hibernate, so nothing would end it");
    } else if (!scopes.stream().allMatch(scope::mayBe)) {
      throw new Uncacheable(
          "it reads as another tenant or role than its caller, or with other settings");
    }
    return new Reads(dependencies, scope, expiresAt);
  }

  private void endInnermost() {
    ended = true;
    if (outer == null) {
      CURRENT.remove();
      return;
    }
    CURRENT.set(outer);
    outer.scopes.addAll(scopes);
    if (obstacle != null) {
      outer.refuse(obstacle);
    } else if (!scopes.isEmpty()) {
      outer.add(owner, dependencies);
    }
    outer.expiresAt = Math.min(outer.expiresAt, expiresAt);
  }
}
