package dev.transparentcache.internal.read;

import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.plan.Shapes;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.HiddenWriters;
import dev.transparentcache.internal.sql.BoundedMap;
import dev.transparentcache.internal.sql.Effect;
import dev.transparentcache.internal.sql.Tokens;

/** Tells what a statement can do, and remembers that until the catalog's hidden writers change. */
public final class Effects {
  private final Catalog catalog;
  private final int maxStatements;
  private volatile Memo memo;

  private record Memo(HiddenWriters writers, BoundedMap<String, Effect> bySql) {}

  public Effects(Catalog catalog, int maxStatements) {
    this.catalog = catalog;
    this.maxStatements = maxStatements;
    this.memo = new Memo(HiddenWriters.NONE, Shapes.memo(maxStatements));
  }

  Effect of(String sql) {
    if (sql.length() > QueryParser.MAX_LENGTH) {
      // The tokens of an oversized statement could fill the heap, and assuming the worst is safe.
      return Effect.ANYTHING;
    }
    HiddenWriters writers = catalog.hiddenWriters();
    Memo known = memo;
    if (!known.writers().equals(writers)) {
      known = new Memo(writers, Shapes.memo(maxStatements));
      memo = known;
    }
    Effect effect = known.bySql().get(sql);
    return effect != null
        ? effect
        : known.bySql().get(sql, text -> Effect.of(new Tokens(text), writers));
  }
}
