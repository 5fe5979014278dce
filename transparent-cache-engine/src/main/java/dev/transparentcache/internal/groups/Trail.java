package dev.transparentcache.internal.groups;

import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.rows.ResultRows;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one session has lately read from the database, so that the loads which follow can be traced
 * to it.
 */
public final class Trail<S> {
  private static final int MAX_OBSERVATIONS = 8;

  /** A session that goes on for longer without a miss is doing something else. */
  private static final int MAX_LOADS = 2000;

  private final Deque<Observation<S>> observations = new ArrayDeque<>();

  /** Eager loads run before their select's rows are all known. */
  private final List<Load<S>> early = new ArrayList<>(0);

  private int selectsUnderWay;
  private int loadsLeft;

  private record Load<S>(Follower<S> follower, Object key, boolean missed) {}

  private record Clue<S>(Observation<S> observation, int slot) {}

  /** A select goes to the database. Returns what {@link #selectEnds} needs. */
  public int selectBegins() {
    selectsUnderWay++;
    return early.size();
  }

  /** The observation is null if the select's rows are unknown. */
  void selectEnds(int mark, @Nullable Observation<S> observation) {
    if (observation != null) {
      early
          .subList(Math.min(mark, early.size()), early.size())
          .forEach(load -> trace(load, List.of(observation)));
    }
    if (--selectsUnderWay == 0) {
      early.clear();
    }
  }

  public boolean isOpen() {
    return selectsUnderWay > 0 || loadsLeft > 0;
  }

  /** Call it only while it {@link #isOpen}. */
  public void noteLoad(Follower<S> follower, Object key, boolean missed) {
    Load<S> load = new Load<>(follower, key, missed);
    trace(load, observations);
    if (selectsUnderWay > 0 && early.size() < MAX_LOADS) {
      early.add(load);
    }
    if (--loadsLeft <= 0) {
      observations.clear();
    }
  }

  /** With {@code continues}, the rows join those of the same select's earlier runs. */
  Observation<S> observe(Groups.Root root, Leads<S> leads, ResultRows rows, boolean continues) {
    Observation<S> own = null;
    for (Iterator<Observation<S>> all = observations.iterator(); all.hasNext(); ) {
      Observation<S> other = all.next();
      if (other.leads.equals(leads)) {
        own = continues && !other.isFull() ? other : null;
        all.remove();
      }
    }
    own = own != null ? own : new Observation<>(root, leads);
    own.add(rows);
    observations.addFirst(own);
    if (observations.size() > MAX_OBSERVATIONS) {
      observations.removeLast();
    }
    loadsLeft = MAX_LOADS;
    return own;
  }

  /**
   * Small keys turn up in many columns by chance, so a lead that is known to explain the load gets
   * all the credit.
   */
  private void trace(Load<S> load, Collection<Observation<S>> among) {
    Follower<S> follower = load.follower();
    List<Clue<S>> clues = new ArrayList<>(0);
    double heaviest = 0;
    for (Observation<S> observation : among) {
      WatchedPlan source = observation.root.plan();
      if (source.equals(follower.plan()) || !source.context().equals(follower.plan().context())) {
        continue;
      }
      for (int slot : observation.slotsWith(follower.keyType(), load.key())) {
        Leads.Lead<S> lead = observation.leads.find(slot, follower);
        double weight = lead == null ? 0 : observation.leads.weightOf(lead);
        if (weight > heaviest) {
          clues.clear();
        }
        if (weight > heaviest || heaviest == 0) {
          clues.add(new Clue<>(observation, slot));
          heaviest = weight;
        }
      }
    }
    clues.forEach(
        clue -> clue.observation().credit(clue.slot(), follower, load.key(), load.missed()));
  }
}
