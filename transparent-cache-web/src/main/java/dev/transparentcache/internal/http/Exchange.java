package dev.transparentcache.internal.http;

import dev.transparentcache.internal.computed.Attempt;
import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.computed.Kept;
import dev.transparentcache.internal.computed.Producer;
import dev.transparentcache.internal.computed.Reads;
import dev.transparentcache.internal.lifetimes.Address;
import dev.transparentcache.internal.web.WebRequests;
import dev.transparentcache.web.CachedResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.web.context.request.ServletWebRequest;

/** One GET or HEAD request, from the filter to the handler and back. */
final class Exchange implements AutoCloseable {
  static final String ATTRIBUTE = Exchange.class.getName();

  private static final String REVALIDATE = "private, no-cache";
  private static final Pattern NOT_SHARED = Pattern.compile("(?i).*\\b(no-store|private)\\b.*");

  private final Responses responses;
  private final WatchedRequest watched;
  private final HttpServletRequest request;
  private final HttpServletResponse response;

  /** What the handler writes to. It holds only if the handler turns out to be ours. */
  private final HeldResponse held;

  private @Nullable Run run;

  /** A filter after ours may have given it a user or a session. */
  private HttpServletRequest asHandled;

  /** The attempt is null if the response is known not to be kept. */
  private record Run(
      Handler handler, Map<String, List<String>> headersBefore, @Nullable Attempt attempt) {}

  private record Key(long handler, String url, Map<String, List<String>> headers) {}

  Exchange(Responses responses, HttpServletRequest request, HttpServletResponse response) {
    this.responses = responses;
    this.request = request;
    this.asHandled = request;
    this.response = response;
    this.held =
        new HeldResponse(
            response, responses.computations().settings().maxResultSize(), this::close);
    this.watched = new WatchedRequest(request, held);
  }

  HttpServletRequest request() {
    return watched;
  }

  HttpServletResponse response() {
    return held;
  }

  /** Returns true if it has sent the stored response. Otherwise the handler must run. */
  boolean answer(Handler handler, HttpServletRequest innermost) throws IOException {
    asHandled = innermost;
    Computations computations = responses.computations();
    if (handler.isAsynchronous()) {
      computations.source(handler.name()).refused(WatchedRequest.ASYNCHRONOUS);
      return false;
    }
    if (asks("no-cache")) {
      WebRequests.demandFresh();
    }
    boolean known =
        handler.consulted().stream().anyMatch(name -> request.getAttribute(name) != null);
    Attempt attempt =
        personal(handler) == null && !known
            ? computations.begin(handler.name(), key(handler))
            : null;
    Kept hit = attempt == null ? null : attempt.hit();
    if (hit == null) {
      run = new Run(handler, StoredResponse.headersOf(response), attempt);
      held.hold();
      watched.handlerBegins();
      return false;
    }
    StoredResponse stored = (StoredResponse) Objects.requireNonNull(hit.value());
    stored.restoreHeaders(response);
    send(handler, stored, hit.reads());
    return true;
  }

  void handlerEnds() {
    watched.handlerEnds();
  }

  /** Call it if the handler and its view have thrown nothing. */
  void finish() throws IOException {
    if (run == null) {
      return;
    }
    Producer source = responses.computations().source(run.handler().name());
    byte[] body = held.finish();
    if (body == null) {
      source.refused(held.releasedBecause());
      return;
    } else if (response.getStatus() != HttpServletResponse.SC_OK
        || response.isCommitted()
        || (isHead() && body.length == 0)) {
      source.passed("its status was not 200, or it had no body");
      held.release("");
      return;
    }
    StoredResponse stored =
        StoredResponse.of(response, run.headersBefore(), held.chosenLocale(), body);
    String personal = personal(run.handler());
    String obstacle = personal != null ? personal : obstacle(run.handler());
    Attempt attempt = run.attempt();
    Kept kept =
        attempt != null && obstacle == null ? attempt.keep(key(run.handler()), stored) : null;
    if (personal != null || attempt == null) {
      source.passed(
          personal != null ? personal : "the request has an attribute that the handler looks for");
    } else if (obstacle != null) {
      source.refused(obstacle);
    }
    // Before a slow client can keep those waiting who want the same response.
    close();
    send(run.handler(), stored, kept == null ? null : kept.reads());
  }

  @Override
  public void close() {
    if (run != null && run.attempt() != null) {
      run.attempt().close();
    }
  }

  /** Why this request neither gets a stored response nor leaves one, or null. */
  private @Nullable String personal(Handler handler) {
    if (asHandled.getUserPrincipal() != null
        || request.getHeader(HttpHeaders.AUTHORIZATION) != null) {
      return "the request has a user";
    } else if (asHandled.getSession(false) != null) {
      return "the request has a session";
    } else if (response.containsHeader(HttpHeaders.SET_COOKIE)) {
      return "it sets a cookie";
    } else if (handler.isSecured()) {
      return "it has method security, which runs only with the method";
    }
    if (request.getHeader(HttpHeaders.RANGE) != null) {
      return "the request is for a range";
    }
    return asks("no-store") ? "the request says no-store" : null;
  }

  private @Nullable String obstacle(Handler handler) {
    if (watched.obstacle() != null) {
      return watched.obstacle();
    } else if (response.getHeaders(HttpHeaders.CACHE_CONTROL).stream()
        .anyMatch(NOT_SHARED.asMatchPredicate())) {
      return "its Cache-Control says no-store or private";
    } else if (!handler.vary(
        Stream.concat(declaredVary().stream(), watched.headersRead().stream()).toList())) {
      return "it varies by all request headers, or by too many";
    }
    if (!handler.consult(watched.absentAttributes())) {
      return "it looks for too many request attributes";
    }
    return isHead() ? "only a GET is stored" : null;
  }

  /**
   * Says who may reuse it, and sends the body or a 304.
   *
   * @param reads null unless the response is kept
   */
  private void send(Handler handler, StoredResponse stored, @Nullable Reads reads)
      throws IOException {
    Set<String> declared = declaredVary();
    String more =
        handler.varied().stream()
            .filter(header -> !declared.contains(header))
            .collect(Collectors.joining(", "));
    if (!more.isEmpty()) {
      response.addHeader(HttpHeaders.VARY, more);
    }
    if (!response.containsHeader(HttpHeaders.CACHE_CONTROL)) {
      response.setHeader(
          HttpHeaders.CACHE_CONTROL,
          reads == null ? REVALIDATE : cacheControl(handler, stored, reads));
    }
    response.setHeader(HttpHeaders.ETAG, stored.etag());
    if (!new ServletWebRequest(request, response).checkNotModified(stored.etag())) {
      response.setContentLength(stored.body().length);
      if (!isHead()) {
        response.getOutputStream().write(stored.body());
      }
    }
  }

  private String cacheControl(Handler handler, StoredResponse stored, Reads reads) {
    if (handler.audience() == CachedResponse.Audience.SERVER) {
      return REVALIDATE;
    } else if (!responses.computations().isForAnyone(reads.scope())
        && !handler.namesTenantHeader()) {
      responses
          .computations()
          .source(handler.name())
          .explain(
              "it is not public, because it depends on a tenant or role; name the header that tells"
                  + " which in tenantHeader");
      return REVALIDATE;
    }
    long seconds =
        responses
            .leases()
            .grant(
                new Address(String.valueOf(request.getHeader(HttpHeaders.HOST)), target()),
                stored.editionFor(key(handler).toString()),
                reads);
    if (seconds == 0) {
      return REVALIDATE;
    }
    response.setHeader(FilterEndpoint.ISSUER, responses.issuer());
    // A request with a user or a session may get another response.
    response.addHeader(HttpHeaders.VARY, "Authorization, Cookie");
    return handler.audience() == CachedResponse.Audience.BROWSERS
        ? "public, max-age=" + seconds + ", must-revalidate"
        : "public, max-age=0, s-maxage=" + seconds + ", must-revalidate";
  }

  private Key key(Handler handler) {
    Map<String, List<String>> headers = new HashMap<>();
    handler.varied().forEach(name -> headers.put(name, Collections.list(request.getHeaders(name))));
    return new Key(
        handler.id(),
        request.getScheme()
            + "://"
            + request.getServerName()
            + ":"
            + request.getServerPort()
            + target(),
        headers);
  }

  private String target() {
    return request.getRequestURI()
        + (request.getQueryString() == null ? "" : "?" + request.getQueryString());
  }

  private Set<String> declaredVary() {
    return response.getHeaders(HttpHeaders.VARY).stream()
        .flatMap(line -> Stream.of(line.split(",")))
        .map(header -> header.strip().toLowerCase(Locale.ROOT))
        .collect(Collectors.toSet());
  }

  private boolean asks(String directive) {
    return Collections.list(request.getHeaders(HttpHeaders.CACHE_CONTROL)).stream()
        .anyMatch(line -> line.toLowerCase(Locale.ROOT).contains(directive));
  }

  private boolean isHead() {
    return request.getMethod().equals("HEAD");
  }
}
