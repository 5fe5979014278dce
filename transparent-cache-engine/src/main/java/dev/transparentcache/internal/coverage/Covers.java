package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.From;
import dev.transparentcache.internal.containment.Region;
import dev.transparentcache.internal.containment.Row;
import dev.transparentcache.internal.containment.Selection;
import dev.transparentcache.internal.evaluation.Window;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.sql.BoundedMap;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The index of the entries whose rows can answer other selects. */
public final class Covers {
  private static final int MAX_FAMILIES = 2000;

  private final BoundedMap<Name, Family> families = new BoundedMap<>(MAX_FAMILIES);
  private final RowDirectory directory;

  private record Name(SessionContext context, List<From.Table> tables) {}

  public Covers(int maxEntries) {
    this.directory = new RowDirectory(maxEntries);
  }

  /**
   * Lists a live entry for as long as it lives. PostgreSQL has run its select, or a load that is as
   * good.
   */
  public void add(StoredEntry entry, Sharing sharing, ResultRows rows, boolean sortedAsAWhole) {
    Selection select = sharing.selection();
    RowsKey key = entry.key();
    if (select == null) {
      return;
    }
    sharing.noteAccepted(key.values());
    Window window = select.lends() ? sharing.window(select, key) : null;
    if (window == null) {
      return;
    }
    Region region = select.filter().bind(key.values());
    Family family =
        families.get(new Name(sharing.context(), select.from().coreTables()), name -> new Family());
    Layout layout =
        sortedAsAWhole
            ? sharing.layout(select, key.reading())
            : new Layout(select, key.reading(), false);
    Shelf shelf = family.shelf(Shelf.Label.of(layout, region, window.limit() >= 0));
    if (shelf != null) {
      long realm = Realm.of(entry.store(), key).seed();
      Cover cover =
          shelf.add(entry, select.filter(), region, window.limit(), realm, window.offset() == 0);
      entry.listAs(cover);
      Field rowKey = select.from().key();
      int column = rowKey == null ? -1 : Row.idOf(rowKey, 0);
      if (column >= 0 && layout.has(column) && !shelf.label().pinned().equals(List.of(column))) {
        for (int row = 0; row < rows.count(); row++) {
          Object value = layout.valueOf(rows, row, column);
          if (!(value instanceof Values.Special)) {
            directory.put(family.seed() + realm, value, cover);
          }
        }
      }
    }
  }

  @Nullable Family family(SessionContext context, From from) {
    return families.get(new Name(context, from.coreTables()));
  }

  RowDirectory directory() {
    return directory;
  }
}
