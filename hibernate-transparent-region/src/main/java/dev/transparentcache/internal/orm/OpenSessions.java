package dev.transparentcache.internal.orm;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The sessions that each thread has open. A computation has no session as an argument, but may use
 * any.
 */
final class OpenSessions {
  private static final ThreadLocal<List<WeakReference<SessionState>>> OF_THREAD =
      ThreadLocal.withInitial(ArrayList::new);

  private OpenSessions() {}

  /** Call it when a session is opened, or is first used on this thread. */
  static void add(SessionState state) {
    List<WeakReference<SessionState>> own = OF_THREAD.get();
    prune(own, state);
    own.add(new WeakReference<>(state));
  }

  static List<SessionState> ofThisThread() {
    List<WeakReference<SessionState>> own = OF_THREAD.get();
    prune(own, null);
    List<SessionState> open = new ArrayList<>(own.size());
    for (WeakReference<SessionState> reference : own) {
      SessionState state = reference.get();
      if (state != null) {
        open.add(state);
      }
    }
    return open;
  }

  private static void prune(List<WeakReference<SessionState>> own, @Nullable SessionState leaving) {
    for (int i = own.size() - 1; i >= 0; i--) {
      SessionState state = own.get(i).get();
      if (state == null || state.equals(leaving) || !state.isOpenOnThisThread()) {
        own.remove(i);
      }
    }
  }
}
