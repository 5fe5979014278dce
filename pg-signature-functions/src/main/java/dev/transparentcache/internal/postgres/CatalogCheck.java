package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One check of the definitions that were known when it began. */
public final class CatalogCheck {
  private final Map<Object, Definition> definitions;
  private final long version;
  private final @Nullable String unchangedAt;
  private final Map<Object, Long> fingerprints = new HashMap<>();
  private @Nullable Long writersFingerprint;

  CatalogCheck(Map<Object, Definition> definitions, long version, @Nullable String unchangedAt) {
    this.definitions = definitions;
    this.version = version;
    this.unchangedAt = unchangedAt;
  }

  /** The count of definitions that the catalog had learnt. */
  long version() {
    return version;
  }

  /** The moment at which all these definitions were found to hold, if there is one. */
  @Nullable String unchangedAt() {
    return unchangedAt;
  }

  long[] relations() {
    return Catalog.relationsAmong(definitions.keySet());
  }

  String[] routines() {
    return Catalog.routinesAmong(definitions.keySet());
  }

  void read(char kind, ResultSet report) throws SQLException {
    if (kind == 'W') {
      writersFingerprint = report.getLong(4);
    } else {
      Object name = Objects.requireNonNull(Link.array(report, 8))[0];
      fingerprints.put(name == null ? (Object) report.getLong(3) : name, report.getLong(4));
    }
  }

  /** Null if nothing was read, because no transaction had ended. */
  @Nullable Long writersFingerprint() {
    return writersFingerprint;
  }

  void forEachChanged(BiConsumer<Object, Definition> action) {
    definitions.forEach(
        (key, definition) -> {
          if (!Objects.equals(fingerprints.get(key), definition.fingerprint())) {
            action.accept(key, definition);
          }
        });
  }
}
