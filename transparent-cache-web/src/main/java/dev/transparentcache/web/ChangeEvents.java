package dev.transparentcache.web;

import dev.transparentcache.hibernate.ChangeStream;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/** Sends change streams to browsers as server-sent events. Inject the bean. */
public interface ChangeEvents {
  /**
   * Polls the stream on a thread of its own until the browser leaves, and then closes it. Each poll
   * is one event named {@code changes}, with the steps as a JSON array. Nothing is queued for a
   * slow browser: it gets one larger event later, or a reset.
   *
   * @throws org.springframework.web.server.ResponseStatusException with 503, beyond 500 open
   *     streams
   */
  SseEmitter of(ChangeStream<?> stream);
}
