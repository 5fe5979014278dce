package dev.transparentcache.benchmarks;

import java.util.List;
import java.util.Locale;

/** Each contender's throughput against no cache, as a small bar chart for each workload. */
final class Plot {
  private static final int COLUMNS = 3;
  private static final int WIDTH = 320;
  private static final int ROW = 17;
  private static final int LABELS = 112;
  private static final int LONGEST_BAR = 135;

  private Plot() {}

  static String svg(List<Comparison> comparisons) {
    int height =
        (comparisons.stream().mapToInt(each -> each.loads().size()).max().orElse(0) + 2) * ROW + 6;
    StringBuilder svg =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                """
                <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">
                <rect width="100%%" height="100%%" fill="white"/>
                <text x="10" y="18">Throughput against no cache. Blue: Transparent Cache. Red: served stale reads. Each chart has its own scale.</text>
                """,
                COLUMNS * WIDTH,
                30 + (comparisons.size() + COLUMNS - 1) / COLUMNS * height));
    for (int i = 0; i < comparisons.size(); i++) {
      svg.append(
          String.format(
              Locale.ROOT,
              "<g transform=\"translate(%d %d)\">%n",
              i % COLUMNS * WIDTH,
              30 + i / COLUMNS * height));
      chart(comparisons.get(i), svg);
      svg.append("</g>\n");
    }
    return svg.append("</svg>\n").toString();
  }

  private static String colour(Contender contender, Trace.Verdict verdict) {

    return verdict.stale() > 0 ? "#d9887c" : contender.isOurs() ? "#2b6cb0" : "#a0aec0";
  }

  private static void chart(Comparison comparison, StringBuilder svg) {
    svg.append("<text x=\"10\" y=\"16\" font-weight=\"bold\">")
        .append(comparison.title())
        .append("</text>\n");
    double greatest =
        comparison.loads().keySet().stream()
            .mapToDouble(contender -> comparison.ratio(contender, Contender.NONE))
            .max()
            .orElse(1);
    int y = ROW + 6;
    for (Contender contender : comparison.loads().keySet()) {
      double ratio = comparison.ratio(contender, Contender.NONE);
      double length = LONGEST_BAR * ratio / greatest;
      svg.append(
          String.format(
              Locale.ROOT,
              """
              <text x="%d" y="%d" text-anchor="end">%s</text><rect x="%d" y="%d" width="%.1f" height="13" fill="%s"/><text x="%.1f" y="%d">%.2fx</text>
              """,
              LABELS,
              y + 11,
              contender.label(),
              LABELS + 6,
              y,
              length,
              colour(contender, comparison.verdict(contender)),
              LABELS + 10 + length,
              y + 11,
              ratio));
      y += ROW;
    }
  }
}
