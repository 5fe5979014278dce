package dev.transparentcache.demo;

import static org.assertj.core.api.Assertions.assertThat;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/**
 * The shop's pages over HTTP, with stored responses and with the query cache alone. Run it by name,
 * alone.
 */
class PagesBenchmark {
  private static final int CLIENTS = 4;
  private static final int ROUNDS = 5;
  private static final int WARM_UP_ROUNDS = 8;
  private static final Duration ROUND = Duration.ofSeconds(3);
  private static final int BOOKS = 2000;
  private static final Pattern LENGTH = Pattern.compile("(?i)content-length: (\\d+)");

  @Test
  void throughput() throws Exception {
    try (EmbeddedPostgres one = new EmbeddedDatabase().postgres();
        EmbeddedPostgres other = new EmbeddedDatabase().postgres();
        RunningDemo stored =
            RunningDemo.on(
                one, 0, "demo.explain=false", "server.tomcat.max-keep-alive-requests=-1");
        RunningDemo alone =
            RunningDemo.on(
                other,
                0,
                RunningDemo::withoutStoredResponses,
                "demo.explain=false",
                "server.tomcat.max-keep-alive-requests=-1")) {
      assertThat(stored.site().get("/books/1").headers().firstValue("ETag")).isPresent();
      assertThat(alone.site().get("/books/1").headers().firstValue("ETag")).isEmpty();
      System.out.println(
          "| Reviews among the requests | Query cache alone (requests/s) | Stored responses |"
              + " Ratio, least to most |");
      for (int writePercent : List.of(0, 1, 5)) {
        List<double[]> rounds = new ArrayList<>();
        for (int round = writePercent == 0 ? -WARM_UP_ROUNDS : -2; round < ROUNDS; round++) {
          double[] rates = {rate(alone.port(), writePercent), rate(stored.port(), writePercent)};
          if (round >= 0) {
            rounds.add(rates);
          }
        }
        rounds.sort(Comparator.comparingDouble(rates -> rates[1] / rates[0]));
        double[] ratios = rounds.stream().mapToDouble(rates -> rates[1] / rates[0]).toArray();
        System.out.printf(
            Locale.ROOT,
            "| %d%% | %,.0f | %,.0f | %.1f, %.1f to %.1f |%n",
            writePercent,
            rounds.get(ROUNDS / 2)[0],
            rounds.get(ROUNDS / 2)[1],
            ratios[ROUNDS / 2],
            ratios[0],
            ratios[ROUNDS - 1]);
      }
    }
  }

  private static double rate(int port, int writePercent) throws Exception {
    long end = System.nanoTime() + ROUND.toNanos();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    long requests = 0;
    for (Future<Integer> client :
        threads.invokeAll(
            Collections.<Callable<Integer>>nCopies(
                CLIENTS, () -> browse(port, writePercent, end)))) {
      requests += client.get();
    }
    threads.shutdown();
    return (double) requests / ROUND.toSeconds();
  }

  /** On a plain socket, since a full client would take more of the two cores than the server. */
  private static int browse(int port, int writePercent, long end) throws IOException {
    Random random = ThreadLocalRandom.current();
    int requests = 0;
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      InputStream in = new BufferedInputStream(socket.getInputStream(), 1 << 16);
      for (; System.nanoTime() < end; requests++) {
        // About Zipfian.
        int book = (int) Math.pow(BOOKS, random.nextDouble());
        int page = 1 + book % 10;
        String line =
            random.nextInt(100) < writePercent
                ? "POST /books/" + book + "/reviews?reader=Me&stars=3&body=Fine"
                : "GET "
                    + (random.nextInt(10) < 6
                        ? "/books/" + book
                        : random.nextBoolean()
                            ? "/?page=" + page
                            : "/search?q=garden&page=" + page);
        socket
            .getOutputStream()
            .write(
                (line + " HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 0\r\n\r\n")
                    .getBytes(StandardCharsets.US_ASCII));
        skipResponse(in);
      }
    }
    return requests;
  }

  private static void skipResponse(InputStream in) throws IOException {
    String status = line(in);
    if (!status.contains(" 200") && !status.contains(" 302")) {
      throw new IOException(status);
    }
    long length = -1;
    for (String header = line(in); !header.isEmpty(); header = line(in)) {
      Matcher given = LENGTH.matcher(header);
      length = given.matches() ? Long.parseLong(given.group(1)) : length;
    }
    in.skipNBytes(Math.max(0, length));
    for (long chunk = length < 0 ? 1 : 0; chunk > 0; in.skipNBytes(chunk + 2)) {
      chunk = Long.parseLong(line(in), 16);
    }
  }

  private static String line(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n' && next >= 0; next = in.read()) {
      line.append((char) next);
    }
    return line.toString().strip();
  }
}
