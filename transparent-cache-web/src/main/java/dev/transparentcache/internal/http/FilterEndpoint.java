package dev.transparentcache.internal.http;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.lifetimes.Lookout;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;

/**
 * The script, and the filter that it consults. Both say nothing but which public responses have
 * changed.
 */
@Controller
final class FilterEndpoint {
  static final String ISSUER = "Transparent-Cache-Issuer";

  private final ResponseCaching caching;

  FilterEndpoint(ResponseCaching caching) {
    this.caching = caching;
  }

  @GetMapping("/transparent-cache/client.js")
  ResponseEntity<Resource> script() {
    return ResponseEntity.ok()
        .header(HttpHeaders.CONTENT_TYPE, "text/javascript")
        .cacheControl(CacheControl.maxAge(Duration.ofHours(1)))
        .body(new ClassPathResource("client.js", FilterEndpoint.class));
  }

  @GetMapping("/transparent-cache/filter")
  void filter(HttpServletRequest request, HttpServletResponse response) throws IOException {
    Responses responses = caching.responses();
    Lookout.View view = responses == null ? null : responses.lookout().view();
    response.setHeader(HttpHeaders.CACHE_CONTROL, "no-store");
    response.setContentType(MediaType.APPLICATION_OCTET_STREAM_VALUE);
    // Without issuers, the script revalidates everything.
    response.setHeader(ISSUER + "s", view == null ? "" : String.join(",", view.issuers()));
    response.setHeader(
        "Transparent-Cache-Age",
        Long.toString(
            view == null ? 0 : 1 + TimeUnit.NANOSECONDS.toMillis(Ticks.now() - view.asOf())));
    if (view == null || view.stale().isEmpty()) {
      return;
    }
    byte[] body = view.stale().toBytes();
    if (String.valueOf(request.getHeader(HttpHeaders.ACCEPT_ENCODING)).contains("gzip")) {
      response.setHeader(HttpHeaders.CONTENT_ENCODING, "gzip");
      body = view.stale().toGzip();
    }
    response.setContentLength(body.length);
    response.getOutputStream().write(body);
  }
}
