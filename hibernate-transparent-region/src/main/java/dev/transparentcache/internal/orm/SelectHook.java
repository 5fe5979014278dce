package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.jdbc.Rehearsal;
import dev.transparentcache.internal.jdbc.Ticks;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.jspecify.annotations.Nullable;

/** Stands in for Hibernate's select executor, and gives each select a frame. */
public final class SelectHook implements InvocationHandler {
  private static final int FULL_ARITY = 8;
  private static final Method EXECUTE =
      Arrays.stream(JdbcSelectExecutor.class.getMethods())
          .filter(
              method ->
                  method.getName().equals("executeQuery")
                      && method.getParameterCount() == FULL_ARITY)
          .findAny()
          .orElseThrow();

  private final JdbcSelectExecutor executor;

  public SelectHook(JdbcSelectExecutor executor) {
    this.executor = executor;
  }

  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    if (arguments == null || method.getDeclaringClass() == Object.class) {
      return Proxies.identity(proxy, method, arguments);
    }
    boolean scrolls = !(arguments[2] instanceof ExecutionContext);
    ExecutionContext context =
        (ExecutionContext) Objects.requireNonNull(arguments[scrolls ? 3 : 2]);
    SessionState state = SessionState.of(context.getSession());
    if (state == null
        || !(context.getSession().getFactory().getCache() instanceof RegionCaching caching)) {
      return Proxies.forward(executor, method, arguments);
    }

    SelectCall call = scrolls || context.isScrollResult() ? null : new SelectCall(arguments);
    if (call != null && call.isQuery() && caching.engine().settings().cacheAllQueries()) {
      if (!call.isCount()) {
        state.noteQuery(call.optsOut());
      } else if (!state.lastQueryOptedOut()) {
        // A count usually follows the page that it belongs to, whose choice then holds for both.
        Object rows = select(method, arguments, call.asList(), state, caching);
        return ((List<?>) Objects.requireNonNull(rows)).get(0);
      }
    }
    return select(method, arguments, call, state, caching);
  }

  private @Nullable Object select(
      Method method,
      @Nullable Object[] arguments,
      @Nullable SelectCall call,
      SessionState state,
      RegionCaching caching)
      throws Throwable {
    Frame frame = call == null ? null : Frame.open(call, state, caching);
    Frame outer = state.enter(frame);
    Rehearsal rehearsal = Rehearsal.current();
    boolean selecting = rehearsal.selecting(true);
    try {
      if (call == null || frame == null) {
        return Proxies.forward(executor, method, arguments);
      }
      return frame.isHit() ? serve(method, call) : fill(frame, method, call, arguments);
    } finally {
      rehearsal.selecting(selecting);
      state.leave(outer);
      if (frame != null) {
        frame.close();
      }
      if (frame == null || !frame.isHit()) {
        state.saw(Ticks.now());
      }
    }
  }

  private @Nullable Object serve(Method method, SelectCall call) throws Throwable {
    Rehearsal rehearsal = Rehearsal.current();
    boolean before = rehearsal.serving(true);
    try {
      return Proxies.forward(
          executor, method, call.argumentsWith(CachingContext.of(call.context(), true)));
    } finally {
      rehearsal.serving(before);
    }
  }

  /**
   * Hibernate offers its rows for caching even after an exception, so only a normal return counts.
   */
  private @Nullable Object fill(
      Frame frame, Method method, SelectCall call, @Nullable Object[] arguments) throws Throwable {
    RowCapture capture = frame.capture();
    Object result =
        capture == null
            ? Proxies.forward(executor, method, arguments)
            : Proxies.forward(
                executor,
                EXECUTE,
                call.fullArgumentsWith(
                    CachingContext.of(call.context(), true), capture.watch(call.consumer())));
    frame.publish();
    return result;
  }
}
