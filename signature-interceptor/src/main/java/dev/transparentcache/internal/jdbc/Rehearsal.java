package dev.transparentcache.internal.jdbc;

/**
 * Marks the stretches in which a thread asks for a connection that it may never use: while
 * parameters are bound only to be recorded, and while Hibernate reads a cached result. It also
 * tells Hibernate's own selects from the application's JDBC.
 */
public final class Rehearsal {
  private static final ThreadLocal<Rehearsal> CURRENT = ThreadLocal.withInitial(Rehearsal::new);

  private boolean binding;
  private boolean serving;
  private boolean selecting;

  private Rehearsal() {}

  public static Rehearsal current() {
    return CURRENT.get();
  }

  public void binding(boolean now) {
    binding = now;
  }

  /** Returns the state before, since reading one result can run other queries. */
  public boolean serving(boolean now) {
    boolean before = serving;
    serving = now;
    return before;
  }

  /** Returns the state before. */
  public boolean selecting(boolean now) {
    boolean before = selecting;
    selecting = now;
    return before;
  }

  boolean isSelecting() {
    return selecting;
  }

  boolean isBinding() {
    return binding;
  }

  public boolean mayNeedNoConnection() {
    return binding || serving;
  }
}
