package dev.transparentcache.hibernate;

import dev.transparentcache.internal.computed.Follower;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The public view of a {@link Follower}. */
record FollowedQuery<T>(Follower<T> follower) implements ChangeStream<T> {
  @Override
  public List<RowChange<T>> poll(Duration timeout) throws InterruptedException {
    Collected<T> collected = new Collected<>(new ArrayList<>());
    follower.poll(TimeUnit.NANOSECONDS.convert(timeout), collected);
    return Collections.unmodifiableList(collected.changes());
  }

  @Override
  public void close() {
    follower.close();
  }

  private record Collected<T>(List<RowChange<T>> changes) implements Follower.Listener<T> {
    @Override
    public void reset() {
      changes.add(new RowChange<>(RowChange.Kind.RESET, -1, -1, null));
    }

    @Override
    public void removed(int index, T row) {
      changes.add(new RowChange<>(RowChange.Kind.REMOVED, index, -1, row));
    }

    @Override
    public void added(int index, T row) {
      changes.add(new RowChange<>(RowChange.Kind.ADDED, index, -1, row));
    }

    @Override
    public void moved(int from, int to, T row) {
      changes.add(new RowChange<>(RowChange.Kind.MOVED, to, from, row));
    }

    @Override
    public void changed(int index, T row) {
      changes.add(new RowChange<>(RowChange.Kind.CHANGED, index, -1, row));
    }

    @Override
    public boolean hasHeard() {
      return !changes.isEmpty();
    }
  }
}
