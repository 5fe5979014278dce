package dev.transparentcache.demo.insight;

import dev.transparentcache.hibernate.TransparentCache.Event;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;

/**
 * Gives each page the lookups that were made for it, which the cache reports on the same thread.
 */
final class PageLookups implements HandlerInterceptor {
  private static final ThreadLocal<@Nullable List<Lookup>> CURRENT = new ThreadLocal<>();

  static void record(Event event) {
    List<Lookup> lookups = CURRENT.get();
    if (lookups != null && event.kind() != Event.Kind.EVICTION) {
      lookups.add(Lookup.of(event));
    }
  }

  @Override
  public boolean preHandle(
      HttpServletRequest request, HttpServletResponse response, Object handler) {
    CURRENT.set(new ArrayList<>());
    // A stored page would show the lookups of an earlier request.
    response.setHeader("Cache-Control", "no-store");
    return true;
  }

  @Override
  public void postHandle(
      HttpServletRequest request,
      HttpServletResponse response,
      Object handler,
      @Nullable ModelAndView page) {
    List<Lookup> lookups = CURRENT.get();
    if (page != null && lookups != null) {
      page.addObject("lookups", lookups);
      page.addObject("hits", lookups.stream().filter(Lookup::isHit).count());
    }
  }

  @Override
  public void afterCompletion(
      HttpServletRequest request,
      HttpServletResponse response,
      Object handler,
      @Nullable Exception failure) {
    CURRENT.remove();
  }
}
