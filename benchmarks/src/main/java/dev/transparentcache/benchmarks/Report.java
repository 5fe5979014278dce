package dev.transparentcache.benchmarks;

import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Markdown tables, shown as they grow. Cells are separated by bars. */
final class Report {
  private static final long START = System.nanoTime();

  private final StringBuilder text = new StringBuilder();

  static void progress(String step) {
    System.err.printf(
        "[%4d s] %s%n", TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - START), step);
  }

  void table(String title, String header) {
    line("\n### " + title + "\n");
    row("%s", header);
    line("|---" + "|---:".repeat((int) header.chars().filter(c -> c == '|').count()) + "|");
  }

  @SuppressWarnings("AnnotateFormatMethod") // not worth a dependency
  void row(String format, Object... values) {
    line("| " + String.format(Locale.ROOT, format, values).replace("|", " | ") + " |");
  }

  void line(String line) {
    text.append(line).append('\n');
    System.out.println(line);
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
