package dev.transparentcache.consumer;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;

/** A port of loopback that leads to another, and can hold back what clients send. */
final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final java.util.concurrent.ExecutorService threads =
      java.util.concurrent.Executors.newCachedThreadPool();
  private volatile long delayNanos;

  Relay(int target) throws IOException {
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket client = listener.accept();
              Socket server = new Socket(InetAddress.getLoopbackAddress(), target);
              threads.execute(() -> copy(client, server, true));
              threads.execute(() -> copy(server, client, false));
            }
          } catch (IOException closed) {
            threads.shutdown();
          }
        });
  }

  int port() {
    return listener.getLocalPort();
  }

  void delayBy(Duration delay) {
    delayNanos = delay.toNanos();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void copy(Socket from, Socket to, boolean delayed) {
    byte[] buffer = new byte[1 << 16];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      for (int read; (read = from.getInputStream().read(buffer)) > 0; ) {
        java.util.concurrent.locks.LockSupport.parkNanos(delayed ? delayNanos : 0);
        to.getOutputStream().write(buffer, 0, read);
      }
    } catch (IOException ended) {
      // Closing both sockets tells the other side.
    }
  }
}
