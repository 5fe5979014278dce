package dev.transparentcache.internal.springcache;

import dev.transparentcache.internal.computed.Attempt;
import dev.transparentcache.internal.computed.Recording;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/**
 * One call of a method with cache annotations. Spring tells a cache of its miss, but not of every
 * way in which it can end.
 */
final class CachedCall {
  private static final ThreadLocal<@Nullable CachedCall> CURRENT = new ThreadLocal<>();

  private final Map<Object, Attempt> misses = new HashMap<>();
  private final List<Attempt> all = new ArrayList<>();

  private CachedCall() {}

  static @Nullable Object around(MethodInvocation invocation) throws Throwable {
    if (!Recording.isInUse()) {
      return invocation.proceed();
    }
    CachedCall outer = CURRENT.get();
    CachedCall call = new CachedCall();
    CURRENT.set(call);
    try {
      return invocation.proceed();
    } finally {
      CURRENT.set(outer);
      call.all.forEach(Attempt::close);
    }
  }

  /** Closes the attempt when the call ends. False if there is no call. */
  static boolean adopt(Object key, Attempt attempt) {
    CachedCall call = CURRENT.get();
    if (call != null) {
      call.misses.put(key, attempt);
      call.all.add(attempt);
    }
    return call != null;
  }

  /** The present call's miss on the key, if it had one. */
  static @Nullable Attempt take(Object key) {
    CachedCall call = CURRENT.get();
    return call == null ? null : call.misses.remove(key);
  }
}
