package dev.transparentcache.benchmarks;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import javax.net.SocketFactory;

/**
 * Sockets for the driver that count how often it sends, on any thread, and can imitate a network.
 * The driver waits for an answer each time.
 */
public final class RoundTrips extends SocketFactory {
  private static final AtomicLong SENT = new AtomicLong();

  /** A parked thread wakes about this much too late. */
  private static final long TIMER_SLACK = 60_000;

  private static volatile long delayNanos;

  public RoundTrips() {}

  /** From now on, each round trip of every connection takes so much longer. */
  static void delayBy(Duration delay) {
    delayNanos = delay.toNanos();
  }

  static long count() {
    return SENT.get();
  }

  @Override
  public Socket createSocket() {
    return new Socket() {
      @Override
      public OutputStream getOutputStream() throws IOException {
        return new FilterOutputStream(
            new java.io.BufferedOutputStream(super.getOutputStream(), 1 << 16)) {
          @Override
          public void write(byte[] bytes, int from, int length) throws IOException {
            out.write(bytes, from, length);
          }

          @Override
          public void flush() throws IOException {
            SENT.incrementAndGet();
            if (delayNanos > 0) {
              // Before the server can begin, so that its own time comes on top.
              LockSupport.parkNanos(delayNanos - TIMER_SLACK);
            }
            out.flush();
          }
        };
      }
    };
  }

  @Override
  public Socket createSocket(String host, int port) {
    throw connectsItself();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress localHost, int localPort) {
    throw connectsItself();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) {
    throw connectsItself();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress localHost, int localPort) {
    throw connectsItself();
  }

  private static UnsupportedOperationException connectsItself() {
    return new UnsupportedOperationException("The driver connects its sockets itself");
  }
}
