package dev.transparentcache.internal.lifetimes;

import java.net.URI;
import java.net.URISyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * What a proxy keeps a response under.
 *
 * @param target the path and the query, as they were sent
 */
public record Address(String host, String target) {
  private static final int MAX_LENGTH = 2000;

  /** Null if it cannot be named in a purge. */
  @Nullable URI uri() {
    try {
      URI uri =
          host.length() + target.length() > MAX_LENGTH ? null : new URI("http://" + host + target);
      return uri != null
              && uri.getHost() != null
              && host.equals(uri.getRawAuthority())
              && uri.getUserInfo() == null
          ? uri
          : null;
    } catch (URISyntaxException e) {
      return null;
    }
  }
}
