package dev.transparentcache.internal.http;

import jakarta.servlet.http.HttpServletResponse;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * A response with the status 200.
 *
 * @param replaced the headers that its handler has set
 * @param added the values that it has added to those of the filters
 */
@SuppressWarnings("ArrayRecordComponent") // never changed
record StoredResponse(
    @Nullable String contentType,
    @Nullable Locale locale,
    Map<String, List<String>> replaced,
    Map<String, List<String>> added,
    byte[] body,
    String etag) {
  private static final Pattern NOT_STORED =
      Pattern.compile(
          "(?i)content-(length|type)|date|connection|keep-alive|transfer-encoding|vary");

  static StoredResponse of(
      HttpServletResponse response,
      Map<String, List<String>> headersBefore,
      @Nullable Locale locale,
      byte[] body) {
    Map<String, List<String>> replaced = new HashMap<>();
    Map<String, List<String>> added = new HashMap<>();
    headersOf(response)
        .forEach(
            (name, values) -> {
              List<String> before = headersBefore.getOrDefault(name, List.of());
              if (!NOT_STORED.matcher(name).matches() && !values.equals(before)) {
                boolean adds = !before.isEmpty() && Collections.indexOfSubList(values, before) == 0;
                (adds ? added : replaced)
                    .put(
                        name, List.copyOf(values.subList(adds ? before.size() : 0, values.size())));
              }
            });
    String own = response.getHeader(HttpHeaders.ETAG);
    String type = response.getContentType();
    return new StoredResponse(
        type, locale, replaced, added, body, own != null ? own : etagOf(type, body));
  }

  static Map<String, List<String>> headersOf(HttpServletResponse response) {
    Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    response
        .getHeaderNames()
        .forEach(name -> headers.put(name, List.copyOf(response.getHeaders(name))));
    return headers;
  }

  void restoreHeaders(HttpServletResponse response) {
    replaced.forEach(
        (name, values) -> {
          response.setHeader(name, values.get(0));
          values.stream().skip(1).forEach(value -> response.addHeader(name, value));
        });
    added.forEach((name, values) -> values.forEach(value -> response.addHeader(name, value)));
    if (locale != null) {
      response.setLocale(locale);
    }
    response.setContentType(contentType);
  }

  /** Stands for the request, and for all that revalidating the response could change. */
  String editionFor(String request) {
    return digest(request + "\n" + etag + "\n" + replaced + added + locale, new byte[0]);
  }

  /**
   * Of the content, so that it is the same on every node and after a restart. Weak, so that it may
   * be compressed.
   */
  private static String etagOf(@Nullable String contentType, byte[] body) {
    return "W/\"" + digest(contentType + "\n", body) + '"';
  }

  private static String digest(String head, byte[] body) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      digest.update(head.getBytes(StandardCharsets.UTF_8));
      return Base64.getUrlEncoder().encodeToString(Arrays.copyOf(digest.digest(body), 18));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
