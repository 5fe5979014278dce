package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;

import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A loopback TCP proxy that can stop passing bytes without closing anything. Its threads end by the
 * exception of a closed socket.
 */
public final class FreezingProxy implements AutoCloseable {
  /** The start of a row of eight columns whose first is H, in PostgreSQL's protocol. */
  private static final String DRAIN_HEADER = "\0\10\0\0\0\1H";

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean armed = new AtomicBoolean();
  private final AtomicInteger frozen = new AtomicInteger();
  private volatile CountDownLatch thawed = new CountDownLatch(0);

  public FreezingProxy(int target) throws IOException {
    Background.call(
        () -> {
          while (true) {
            Socket client = listener.accept();
            try {
              connect(client, new Socket(InetAddress.getLoopbackAddress(), target));
            } catch (IOException serverIsDown) {
              client.close();
            }
          }
        });
  }

  public Database inFrontOf(Database database) {
    return new Database(listener.getLocalPort(), database.name());
  }

  /** Freezes the next connection on which the server answers a drain, and returns once it has. */
  public void freezeNextDrain() {
    int before = frozen.get();
    thawed = new CountDownLatch(1);
    armed.set(true);
    await("a drain to freeze", () -> frozen.get() > before);
  }

  public void thaw() {
    thawed.countDown();
  }

  @Override
  public void close() throws IOException {
    thaw();
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private void connect(Socket client, Socket server) {
    Background.call(() -> pump(client, server));
    Background.call(() -> pump(server, client));
  }

  private Void pump(Socket from, Socket to) throws IOException, InterruptedException {
    sockets.add(from);
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[16_384];
      for (int size; (size = from.getInputStream().read(buffer)) > 0; ) {
        if (armed.get()
            && new String(buffer, 0, size, StandardCharsets.ISO_8859_1).contains(DRAIN_HEADER)
            && armed.getAndSet(false)) {
          frozen.incrementAndGet();
          thawed.await();
        }
        to.getOutputStream().write(buffer, 0, size);
      }
    } finally {
      sockets.remove(from);
    }
    return null;
  }
}
