package dev.transparentcache.internal.http;

import dev.transparentcache.internal.report.Logging;
import jakarta.persistence.EntityManagerFactory;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.core.Ordered;
import org.springframework.web.filter.OncePerRequestFilter;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;

/**
 * The innermost servlet filter, and the last interceptor. Only an interceptor knows the handler,
 * and only a filter sees the finished body.
 */
final class ResponseCaching extends OncePerRequestFilter
    implements HandlerInterceptor, Ordered, SmartInitializingSingleton {
  private final ObjectProvider<EntityManagerFactory> factories;
  private final Map<List<Object>, Optional<Handler>> handlers = new ConcurrentHashMap<>();
  private volatile @Nullable Responses responses;

  ResponseCaching(ObjectProvider<EntityManagerFactory> factories) {
    this.factories = factories;
  }

  @Override
  public void afterSingletonsInstantiated() {
    EntityManagerFactory factory = factories.getIfUnique();
    responses = factory == null ? null : Responses.start(factory).orElse(null);
    if (responses == null) {
      Logging.warn(
          "@CachedResponse has no effect: it needs one primary EntityManagerFactory that uses"
              + " Transparent Cache");
    }
  }

  @Nullable Responses responses() {
    return responses;
  }

  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }

  @Override
  public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object target)
      throws IOException {
    if (request.getDispatcherType() == DispatcherType.REQUEST
        && target instanceof HandlerMethod method
        && request.getAttribute(Exchange.ATTRIBUTE) instanceof Exchange exchange) {
      Optional<Handler> handler =
          handlers.computeIfAbsent(
              List.of(method.getBeanType(), method.getMethod()), any -> Handler.of(method));
      return handler.isEmpty() || !exchange.answer(handler.get(), request);
    }
    return true;
  }

  @Override
  public void afterCompletion(
      HttpServletRequest request,
      HttpServletResponse response,
      Object target,
      @Nullable Exception failure) {
    if (request.getDispatcherType() == DispatcherType.REQUEST
        && request.getAttribute(Exchange.ATTRIBUTE) instanceof Exchange exchange) {
      exchange.handlerEnds();
    }
  }

  @Override
  public void destroy() {
    Responses started = responses;
    responses = null;
    if (started != null) {
      started.close();
    }
  }

  @Override
  protected void doFilterInternal(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws ServletException, IOException {
    Responses started = responses;
    if (started == null
        || !(request.getMethod().equals("GET") || request.getMethod().equals("HEAD"))) {
      chain.doFilter(request, response);
      return;
    }
    try (Exchange exchange = new Exchange(started, request, response)) {
      request.setAttribute(Exchange.ATTRIBUTE, exchange);
      chain.doFilter(exchange.request(), exchange.response());
      exchange.finish();
    }
  }
}
