package dev.transparentcache.internal.http;

import dev.transparentcache.hibernate.ChangeStream;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.web.ChangeEvents;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.springframework.context.SmartLifecycle;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/** A thread for each open change stream. */
final class EventSender implements ChangeEvents, SmartLifecycle {
  private static final int MAX_STREAMS = 500;

  /** Only a write shows that a browser has left. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(10);

  private static final long NO_TIMEOUT = 0;

  private final Map<SseEmitter, ChangeStream<?>> open = new ConcurrentHashMap<>();
  private final Semaphore room = new Semaphore(MAX_STREAMS);
  private volatile boolean running;

  @Override
  public SseEmitter of(ChangeStream<?> stream) {
    if (!running || !room.tryAcquire()) {
      stream.close();
      throw new ResponseStatusException(
          HttpStatus.SERVICE_UNAVAILABLE, "No more change streams can be opened now");
    }
    Emitter emitter = new Emitter();
    open.put(emitter, stream);
    emitter.onCompletion(() -> end(emitter));
    emitter.onError(failure -> end(emitter));
    boolean head =
        RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current
            && current.getRequest().getMethod().equals("HEAD");
    Thread thread = new Thread(() -> send(stream, emitter, !head), "transparent-cache-events");
    thread.setDaemon(true);
    thread.start();
    return emitter;
  }

  @Override
  public void start() {
    running = true;
  }

  /** In the first phase, since a graceful shutdown would wait for the streams. */
  @Override
  public void stop() {
    running = false;
    open.keySet().forEach(this::end);
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  private void send(ChangeStream<?> stream, Emitter emitter, boolean hasBody) {
    try {
      // The handler may yet fail, and nothing would ever say so.
      boolean wanted = emitter.taken.await(HEARTBEAT.toSeconds(), TimeUnit.SECONDS) && hasBody;
      while (wanted && running && open.containsKey(emitter)) {
        List<?> changes = stream.poll(HEARTBEAT);
        emitter.send(
            changes.isEmpty()
                ? SseEmitter.event().comment("")
                : SseEmitter.event().name("changes").data(changes, MediaType.APPLICATION_JSON));
      }
      emitter.complete();
    } catch (IOException | InterruptedException gone) {
      // The container ends the request.
    } catch (RuntimeException e) {
      if (open.containsKey(emitter)) {
        // The browser connects again, and starts with a reset.
        Logging.fault("sending a change stream", e);
        emitter.complete();
      }
    } finally {
      end(emitter);
      room.release();
    }
  }

  private void end(SseEmitter emitter) {
    ChangeStream<?> stream = open.remove(emitter);
    if (stream != null) {
      stream.close();
    }
  }

  private static final class Emitter extends SseEmitter {
    private final CountDownLatch taken = new CountDownLatch(1);

    Emitter() {
      super(NO_TIMEOUT);
    }

    @Override
    protected void extendResponse(org.springframework.http.server.ServerHttpResponse response) {
      super.extendResponse(response);
      taken.countDown();
    }
  }
}
