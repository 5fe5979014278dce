package dev.transparentcache.internal.web;

import dev.transparentcache.internal.jdbc.Ticks;
import jakarta.servlet.http.HttpServletRequest;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** Tells whether this thread is handling a Spring web request that may write. */
public final class WebRequests {
  private static final boolean AVAILABLE =
      isPresent("org.springframework.web.context.request.ServletRequestAttributes")
          && isPresent("jakarta.servlet.http.HttpServletRequest");

  private WebRequests() {}

  /** A moment, in {@link Ticks}, no earlier than the start of such a request; otherwise 0. */
  public static long writingSince() {
    return AVAILABLE ? Spring.writingSince() : 0;
  }

  /** From now on, this request sees every commit that has returned, as one that writes does. */
  public static void demandFresh() {
    Spring.demandFresh();
  }

  private static boolean isPresent(String name) {
    try {
      Class.forName(name, false, WebRequests.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException | LinkageError absent) {
      return false;
    }
  }

  /** Loaded only where Spring is. */
  private static final class Spring {
    private static final String FIRST_ASKED = WebRequests.class.getName();

    static void demandFresh() {
      if (RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current) {
        current.getRequest().setAttribute(FIRST_ASKED, Ticks.now());
      }
    }

    static long writingSince() {
      if (!(RequestContextHolder.getRequestAttributes()
          instanceof ServletRequestAttributes current)) {
        return 0;
      }
      try {
        HttpServletRequest request = current.getRequest();
        if (request.getAttribute(FIRST_ASKED) instanceof Long moment) {
          return moment;
        } else if ("GET".equals(request.getMethod()) || "HEAD".equals(request.getMethod())) {
          return 0;
        }
        long now = Ticks.now();
        request.setAttribute(FIRST_ASKED, now);
        return now;
      } catch (IllegalStateException recycled) {
        // The thread has outlived its request, which may have been one that writes.
        return Ticks.now();
      }
    }
  }
}
