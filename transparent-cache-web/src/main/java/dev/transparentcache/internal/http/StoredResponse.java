package dev.transparentcache.internal.http;

import jakarta.servlet.http.HttpServletResponse;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * A response with the status 200.
 *
 * @param headers those that its handler has set
 */
@SuppressWarnings("ArrayRecordComponent") // never changed
record StoredResponse(
    @Nullable String contentType, Map<String, List<String>> headers, byte[] body, String etag) {
  private static final Pattern NOT_STORED =
      Pattern.compile(
          "(?i)content-(length|type)|date|connection|keep-alive|transfer-encoding|vary");

  static StoredResponse of(
      HttpServletResponse response, Map<String, List<String>> headersBefore, byte[] body) {
    Map<String, List<String>> headers = headersOf(response);
    headers
        .entrySet()
        .removeIf(
            header ->
                NOT_STORED.matcher(header.getKey()).matches()
                    || header.getValue().equals(headersBefore.get(header.getKey())));
    String own = response.getHeader(HttpHeaders.ETAG);
    return new StoredResponse(
        response.getContentType(),
        headers,
        body,
        own != null ? own : etagOf(response.getContentType(), body));
  }

  static Map<String, List<String>> headersOf(HttpServletResponse response) {
    Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    response
        .getHeaderNames()
        .forEach(name -> headers.put(name, List.copyOf(response.getHeaders(name))));
    return headers;
  }

  void restoreHeaders(HttpServletResponse response) {
    headers.forEach(
        (name, values) -> {
          response.setHeader(name, values.get(0));
          values.stream().skip(1).forEach(value -> response.addHeader(name, value));
        });
    response.setContentType(contentType);
  }

  /**
   * Of the content, so that it is the same on every node and after a restart. Weak, so that it may
   * be compressed.
   */
  private static String etagOf(@Nullable String contentType, byte[] body) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      digest.update((contentType + "\n").getBytes(StandardCharsets.UTF_8));
      return "W/\""
          + Base64.getUrlEncoder().encodeToString(Arrays.copyOf(digest.digest(body), 18))
          + '"';
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
