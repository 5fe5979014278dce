package dev.transparentcache.internal.http;

import dev.transparentcache.internal.settings.Settings;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Passes everything on, unless it has been told to hold the body back. It can let go at any point.
 */
final class HeldResponse extends HttpServletResponseWrapper {
  private final long maxBytes;
  private final Body body = new Body();

  /** Null unless it holds. */
  private volatile @Nullable ByteArrayOutputStream held;

  private boolean handedOut;
  private @Nullable PrintWriter writer;
  private @Nullable Locale locale;
  private String releasedBecause = "";
  private String writerEncoding = "";
  private final Runnable onRelease;

  HeldResponse(HttpServletResponse response, long maxBytes, Runnable onRelease) {
    super(response);
    this.onRelease = onRelease;
    this.maxBytes = maxBytes;
  }

  void hold() {
    held = new ByteArrayOutputStream();
  }

  /** The whole body, or null if it has been let go. */
  byte @Nullable [] finish() {
    if (writer != null) {
      writer.flush();
      if (held != null) {
        // The container does not know of the writer, and would let its encoding be changed.
        setCharacterEncoding(writerEncoding);
      }
    }
    ByteArrayOutputStream bytes = held;
    return bytes == null ? null : bytes.toByteArray();
  }

  /** Passes on what it has held, and all that follows. */
  void release(String because) throws IOException {
    synchronized (body) {
      ByteArrayOutputStream bytes = held;
      if (bytes != null) {
        held = null;
        releasedBecause = because;
        onRelease.run();
        if (bytes.size() > 0) {
          bytes.writeTo(super.getOutputStream());
        }
      }
    }
  }

  String releasedBecause() {
    return releasedBecause;
  }

  /** The one that was set, which the container sends as a header of its own. */
  @Nullable Locale chosenLocale() {
    return locale;
  }

  @Override
  public void setLocale(Locale chosen) {
    locale = chosen;
    super.setLocale(chosen);
  }

  @Override
  public ServletOutputStream getOutputStream() throws IOException {
    handedOut |= held != null;
    return handedOut ? body : super.getOutputStream();
  }

  @Override
  public PrintWriter getWriter() throws IOException {
    if (writer == null && held != null) {
      // As the container's own writer would, this fixes the encoding.
      writerEncoding = getCharacterEncoding();
      setCharacterEncoding(writerEncoding);
      handedOut = true;
      writer = new PrintWriter(new OutputStreamWriter(body, writerEncoding));
    }
    return writer != null ? writer : super.getWriter();
  }

  @Override
  public void flushBuffer() throws IOException {
    if (held == null) {
      finish();
      super.flushBuffer();
    }
  }

  @Override
  public void resetBuffer() {
    discard();
    super.resetBuffer();
  }

  @Override
  public void reset() {
    discard();
    writer = null;
    super.reset();
  }

  @Override
  public void sendError(int status) throws IOException {
    discard();
    super.sendError(status);
  }

  @Override
  public void sendError(int status, String message) throws IOException {
    discard();
    super.sendError(status, message);
  }

  @Override
  public void sendRedirect(String location) throws IOException {
    discard();
    super.sendRedirect(location);
  }

  private void discard() {
    if (held != null && finish() != null) {
      hold();
    }
  }

  private ServletOutputStream real() throws IOException {
    return super.getOutputStream();
  }

  private final class Body extends ServletOutputStream {
    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public synchronized void write(byte[] bytes, int from, int length) throws IOException {
      ByteArrayOutputStream buffer = held;
      if (buffer != null && (long) buffer.size() + length <= maxBytes) {
        buffer.write(bytes, from, length);
      } else {
        release("it is larger than " + Settings.PREFIX + "max_result_size");
        real().write(bytes, from, length);
      }
    }

    @Override
    public void flush() throws IOException {
      if (held == null) {
        real().flush();
      }
    }

    @Override
    public void close() throws IOException {
      flush();
    }

    @Override
    public boolean isReady() {
      try {
        return held != null || real().isReady();
      } catch (IOException e) {
        return false;
      }
    }

    @Override
    public void setWriteListener(WriteListener listener) {
      try {
        real().setWriteListener(listener);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
