package dev.transparentcache.internal.http;

import dev.transparentcache.web.CachedResponse;
import java.lang.reflect.AnnotatedElement;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.http.HttpEntity;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.WebAsyncTask;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/** What is known of one handler method with {@link CachedResponse}. */
final class Handler {
  private static final int MAX_VARIED = 32;
  private static final int MAX_CONSULTED = 256;

  private static final List<Class<?>> ASYNCHRONOUS =
      List.of(
          Callable.class,
          CompletionStage.class,
          DeferredResult.class,
          WebAsyncTask.class,
          ResponseBodyEmitter.class,
          StreamingResponseBody.class);

  private static final Pattern METHOD_SECURITY =
      Pattern.compile(
          "(org\\.springframework\\.security|jakarta\\.annotation\\.security|org\\.apache\\.shiro\\.authz)\\..*");

  private static final AtomicLong IDS = new AtomicLong();

  private final long id = IDS.incrementAndGet();
  private final String name;
  private final CachedResponse settings;
  private final boolean asynchronous;
  private final boolean secured;
  private final boolean variesByAll;

  /** In lower case. It only grows, so a response's key names every header that it was made from. */
  private volatile SortedSet<String> varied = new TreeSet<>();

  /** The request attributes that a stored response was made without. */
  private final Set<String> consulted = ConcurrentHashMap.newKeySet();

  private Handler(HandlerMethod method, CachedResponse settings) {
    this.name = method.getBeanType().getName() + "." + method.getMethod().getName();
    this.settings = settings;
    ResolvableType returned = ResolvableType.forMethodParameter(method.getReturnType());
    Class<?> body =
        (HttpEntity.class.isAssignableFrom(returned.toClass())
                ? returned.as(HttpEntity.class).getGeneric()
                : returned)
            .toClass();
    this.asynchronous =
        ASYNCHRONOUS.stream().anyMatch(type -> type.isAssignableFrom(body))
            || ReactiveAdapterRegistry.getSharedInstance().getAdapter(body) != null;
    this.secured = isSecured(method.getMethod()) || isSecured(method.getBeanType());
    this.variesByAll =
        !add(
            Stream.concat(Stream.of(settings.vary()), Stream.of(settings.tenantHeader())).toList());
  }

  static Optional<Handler> of(HandlerMethod method) {
    return Optional.ofNullable(method.getMethodAnnotation(CachedResponse.class))
        .or(
            () ->
                Optional.ofNullable(
                    AnnotatedElementUtils.findMergedAnnotation(
                        method.getBeanType(), CachedResponse.class)))
        .map(settings -> new Handler(method, settings));
  }

  long id() {
    return id;
  }

  String name() {
    return name;
  }

  CachedResponse.Audience audience() {
    return settings.value();
  }

  boolean namesTenantHeader() {
    return !settings.tenantHeader().isBlank();
  }

  boolean isAsynchronous() {
    return asynchronous;
  }

  /** Those checks run only if the method does. */
  boolean isSecured() {
    return secured;
  }

  Set<String> consulted() {
    return consulted;
  }

  /** Returns false if there are too many to look for in each request. */
  boolean consult(Set<String> attributes) {
    boolean fits =
        consulted.containsAll(attributes) || consulted.size() + attributes.size() <= MAX_CONSULTED;
    if (fits) {
      consulted.addAll(attributes);
    }
    return fits;
  }

  SortedSet<String> varied() {
    return varied;
  }

  /** Returns false if the headers cannot all be part of a key. */
  boolean vary(Collection<String> headers) {
    return !variesByAll && add(headers);
  }

  private synchronized boolean add(Collection<String> headers) {
    SortedSet<String> more = new TreeSet<>(varied);
    headers.forEach(header -> more.add(header.strip().toLowerCase(Locale.ROOT)));
    more.remove("");
    if (more.contains("*") || more.size() > MAX_VARIED) {
      return false;
    }
    varied = more;
    return true;
  }

  private static boolean isSecured(AnnotatedElement element) {
    return MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY).stream()
        .map(annotation -> annotation.getType().getName())
        .anyMatch(type -> METHOD_SECURITY.matcher(type).matches() && !type.endsWith(".PermitAll"));
  }
}
