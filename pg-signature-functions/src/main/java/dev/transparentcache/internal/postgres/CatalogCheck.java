package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One look at the catalog, which goes along with a drain. A full one takes the fingerprints of the
 * definitions that were known when it began. Any other only takes the digest of the relations of
 * the last full one.
 */
public final class CatalogCheck {
  private final @Nullable Map<Object, Definition> definitions;
  private final Catalog.Checked basis;
  private final long[] kept;
  private final Map<Object, Long> fingerprints = new HashMap<>();
  private @Nullable String moment;
  private @Nullable Long digest;
  private long writersFingerprint;
  private long keptDigest;

  CatalogCheck(@Nullable Map<Object, Definition> definitions, Catalog.Checked basis, long[] kept) {
    this.kept = kept;
    this.definitions = definitions;
    this.basis = basis;
  }

  public boolean isFull() {
    return definitions != null;
  }

  /** What is known beforehand. */
  Catalog.Checked basis() {
    return basis;
  }

  /** The moment at which the same look found all in order, if there is one. */
  @Nullable String unchangedAt() {
    return isFull() ? basis.fullyAt() : basis.digestAt();
  }

  long[] relations() {
    return basis.relations();
  }

  /** The relations whose results are kept current. A new one moves the digest too. */
  long[] kept() {
    return kept;
  }

  String[] routines() {
    return Catalog.routinesAmong(Objects.requireNonNull(definitions).keySet());
  }

  void read(char kind, ResultSet report) throws SQLException {
    if (kind == 'W') {
      writersFingerprint = report.getLong(4);
      return;
    } else if (kind == 'K') {
      keptDigest = report.getLong(4);
      return;
    }
    String text = (String) Objects.requireNonNull(Link.array(report, 8))[0];
    if (kind == 'S') {
      moment = text;
      digest = report.getObject(4, Long.class);
    } else {
      fingerprints.put(text == null ? (Object) report.getLong(3) : text, report.getLong(4));
    }
  }

  /** What is known afterwards. Null if nothing was read, because no transaction had ended. */
  Catalog.@Nullable Checked result() {
    return digest == null
        ? null
        : isFull()
            ? new Catalog.Checked(
                basis.version(),
                relations(),
                digest + keptDigest,
                writersFingerprint,
                moment,
                moment)
            : new Catalog.Checked(
                basis.version(),
                relations(),
                digest + keptDigest,
                basis.writersFingerprint(),
                basis.fullyAt(),
                moment);
  }

  void forEachChanged(BiConsumer<Object, Definition> action) {
    Objects.requireNonNull(definitions)
        .forEach(
            (key, definition) -> {
              if (!Objects.equals(fingerprints.get(key), definition.fingerprint())) {
                action.accept(key, definition);
              }
            });
  }
}
