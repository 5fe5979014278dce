package dev.transparentcache.internal.http;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * Notes what is read of a request other than its address, since the response may depend on that.
 */
final class WatchedRequest extends HttpServletRequestWrapper {
  static final String ASYNCHRONOUS = "it is computed asynchronously";

  /** They decide how a response is sent, and not what it is. */
  private static final Pattern NEUTRAL =
      Pattern.compile(
          "(?i)if-.*|range|cache-control|pragma|content-(length|type)|transfer-encoding|host");

  private static final Pattern OF_THE_FRAMEWORK =
      Pattern.compile(
          ".*\\.(FILTERED|PARTICIPATE)|(org\\.springframework|jakarta|org\\.apache|org\\.eclipse|io\\.micrometer|dev\\.transparentcache\\.internal)\\..*");

  private static final Set<String> COPIERS =
      Set.of(
          "org.springframework.web.cors.DefaultCorsProcessor",
          "org.springframework.web.servlet.mvc.method.annotation.AbstractMessageConverterMethodProcessor");

  private final Set<String> headers = ConcurrentHashMap.newKeySet();
  private final HeldResponse response;

  /** Spring copies all headers to look for Origin or Range, which says nothing of the response. */
  private boolean copiedBySpring;

  private @Nullable String obstacle;
  private final Set<String> absent = ConcurrentHashMap.newKeySet();
  private final Set<String> setInside = ConcurrentHashMap.newKeySet();
  private boolean ended;

  /** Those that were there before the handler. Null unless it or its view is running. */
  private @Nullable Set<String> givenAttributes;

  WatchedRequest(HttpServletRequest request, HeldResponse response) {
    super(request);
    this.response = response;
  }

  void handlerBegins() {
    // An interceptor has looked for an attribute of its own.
    absent.removeAll(setInside);

    givenAttributes = new HashSet<>(Collections.list(getAttributeNames()));
  }

  /** Spring reads the client's address for an event of its own afterwards. */
  void handlerEnds() {
    givenAttributes = null;
    ended = true;
  }

  /** Those that were looked for. A request that has one may get another response. */
  Set<String> absentAttributes() {
    return absent;
  }

  List<String> headersRead() {
    return headers.stream().filter(header -> !NEUTRAL.matcher(header).matches()).toList();
  }

  /** Why the response is for this request alone, or null. */
  @Nullable String obstacle() {
    return obstacle;
  }

  @Override
  public @Nullable String getHeader(String name) {
    note(name);
    return super.getHeader(name);
  }

  @Override
  public Enumeration<String> getHeaders(String name) {
    note(name);
    return super.getHeaders(name);
  }

  @Override
  public long getDateHeader(String name) {
    note(name);
    return super.getDateHeader(name);
  }

  @Override
  public int getIntHeader(String name) {
    note(name);
    return super.getIntHeader(name);
  }

  @Override
  public Enumeration<String> getHeaderNames() {
    if (isInSpringsCopy()) {
      copiedBySpring = true;
    } else if (obstacle == null) {
      obstacle = "it or an interceptor reads all request headers; name those that it needs";
    }
    return super.getHeaderNames();
  }

  @Override
  public Cookie @Nullable [] getCookies() {
    headers.add(HttpHeaders.COOKIE);
    return super.getCookies();
  }

  @Override
  public Locale getLocale() {
    headers.add(HttpHeaders.ACCEPT_LANGUAGE);
    return super.getLocale();
  }

  @Override
  public Enumeration<Locale> getLocales() {
    headers.add(HttpHeaders.ACCEPT_LANGUAGE);
    return super.getLocales();
  }

  @Override
  public String getRemoteAddr() {
    refuse("it reads the client's address");
    return super.getRemoteAddr();
  }

  @Override
  public String getRemoteHost() {
    refuse("it reads the client's address");
    return super.getRemoteHost();
  }

  @Override
  public jakarta.servlet.ServletInputStream getInputStream() throws IOException {
    refuse("it reads the request's body");
    return super.getInputStream();
  }

  @Override
  public BufferedReader getReader() throws IOException {
    refuse("it reads the request's body");
    return super.getReader();
  }

  @Override
  public @Nullable Object getAttribute(String name) {
    Object value = super.getAttribute(name);
    boolean ofTheClient = name.startsWith("jakarta.servlet.request.");
    if (value != null && (name.equals("_csrf") || name.endsWith("CsrfToken"))) {
      refuse("it holds a CSRF token");
    } else if (ended || (!ofTheClient && OF_THE_FRAMEWORK.matcher(name).matches())) {
      return value;
    } else if (value == null) {
      absent.add(name);
    } else if (obstacle == null
        && (!setInside.contains(name)
            || (givenAttributes != null && givenAttributes.contains(name)))) {
      obstacle =
          ofTheClient
              ? "it or an interceptor reads the client's certificate or connection"
              : "it or an interceptor reads a request attribute that was set before it";
    }
    return value;
  }

  /** An exception handler's answer is of one failure, whatever its status. */
  @Override
  public void setAttribute(String name, @Nullable Object value) {
    setInside.add(name);
    if (value instanceof Throwable) {
      refuse("it failed");
    }
    super.setAttribute(name, value);
  }

  /** The container ends the response by itself after a forward. */
  @Override
  public jakarta.servlet.RequestDispatcher getRequestDispatcher(String path) {
    release("it forwards the request, as a JSP view does");
    return super.getRequestDispatcher(path);
  }

  @Override
  public jakarta.servlet.AsyncContext startAsync() {
    release(ASYNCHRONOUS);
    return super.startAsync();
  }

  @Override
  public jakarta.servlet.AsyncContext startAsync(
      jakarta.servlet.ServletRequest request, jakarta.servlet.ServletResponse answer) {
    release(ASYNCHRONOUS);
    return super.startAsync(request, answer);
  }

  private void release(String because) {
    try {
      response.release(because);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void note(String header) {
    if (!copiedBySpring || !isInSpringsCopy()) {
      headers.add(header);
    }
  }

  private static boolean isInSpringsCopy() {
    return StackWalker.getInstance()
        .walk(frames -> frames.limit(16).anyMatch(frame -> COPIERS.contains(frame.getClassName())));
  }

  private void refuse(String reason) {
    if (givenAttributes != null && obstacle == null) {
      obstacle = reason;
    }
  }
}
