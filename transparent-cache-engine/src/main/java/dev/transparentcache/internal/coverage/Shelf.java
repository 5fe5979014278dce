package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Filter;
import dev.transparentcache.internal.containment.Region;
import dev.transparentcache.internal.containment.ValueSet;
import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.index.Keys;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;

/**
 * The covers of one layout whose conditions have one form, by the values that they pin and the
 * range that they span. It only suggests them, so hashes may collide and covers may hide each
 * other.
 */
final class Shelf {
  private static final int MAX_POINTS = 1000;

  /** How many covers on each side of a range's start are looked at. */
  private static final int NEIGHBOURS = 8;

  private final Label label;
  private final Map<Long, Cover> byPins = new ConcurrentHashMap<>();
  private final NavigableSet<Cover> byRange = new ConcurrentSkipListSet<>();

  /**
   * What its covers have in common.
   *
   * @param pinned the ids of columns that have one value, or in the first place with many, several
   * @param forms of the conditions that are no bounds
   * @param ranged the id of a column that has a range, or -1
   * @param paged its covers may be cut off, and must not hide those that are whole
   */
  record Label(Layout layout, List<Integer> pinned, List<Clause> forms, int ranged, boolean paged) {
    static Label of(Layout layout, Region region, boolean paged) {
      List<Integer> pinned = new ArrayList<>(region.bounds().size());
      boolean spread = false;
      int ranged = -1;
      for (Region.Bound bound : region.bounds()) {
        int points = bound.values().points().size();
        if (points == 1 || (points > 1 && points <= MAX_POINTS && !spread)) {
          pinned.add(bound.column());
          spread |= points > 1;
        } else if (ranged < 0 && bound.field().type().ordered()) {
          ranged = bound.column();
        }
      }
      return new Label(
          layout,
          pinned,
          region.tests().stream().map(Region.Test::form).toList(),
          spread ? -1 : ranged,
          paged);
    }
  }

  Shelf(Label label) {
    this.label = label;
  }

  Label label() {
    return label;
  }

  boolean isEmpty() {
    return byPins.isEmpty() && byRange.isEmpty();
  }

  /** Without {@code shelved}, the cover is only for the {@link RowDirectory}. */
  Cover add(
      StoredEntry entry, Filter filter, Region region, int limit, long realm, boolean shelved) {
    ValueSet range = region.valuesOf(label.ranged());
    long[] places = shelved ? placesOf(region, realm) : new long[0];
    Cover cover =
        new Cover(
            this,
            shelved ? places[0] : 0,
            low(range),
            high(range),
            new Cover.Content(entry, filter, limit, places));
    if (label.ranged() < 0) {
      for (long place : places) {
        byPins.put(place, cover);
      }
    } else if (shelved) {
      byRange.add(cover);
      if (!label.paged()) {
        dropWithin(cover, region);
      }
    }
    return cover;
  }

  void remove(Cover cover, long[] places) {
    if (label.ranged() < 0) {
      for (long place : places) {
        byPins.remove(place, cover);
      }
    } else if (places.length > 0) {
      byRange.remove(cover);
    }
  }

  /** The covers that may hold the region, or with {@code whole} false, a part of its range. */
  List<Cover> near(Region region, long realm, boolean whole) {
    long place = seed(region, realm);
    for (int column : label.pinned()) {
      List<Object> points = region.valuesOf(column).points();
      if (points.isEmpty()) {
        return List.of();
      }
      place = Keys.hash(place, points.get(0));
    }
    if (label.ranged() < 0) {
      Cover cover = byPins.get(place);
      return cover == null ? List.of() : List.of(cover);
    }
    ValueSet range = region.valuesOf(label.ranged());
    long low = low(range);
    long high = high(range);
    Cover start = new Cover(this, place, low, Long.MAX_VALUE, null);
    List<Cover> found = neighbours(byRange.headSet(start, false).descendingIterator(), place);
    found.removeIf(cover -> cover.high < (whole ? high : low));
    if (!whole) {
      found.addAll(neighbours(byRange.tailSet(start, false).iterator(), place));
      found.removeIf(cover -> cover.low > high);
    }
    return found;
  }

  /** Narrow covers would hide a wide one from a search that begins among them. */
  private void dropWithin(Cover wide, Region region) {
    Cover start = new Cover(this, wide.place, wide.low, Long.MAX_VALUE, null);
    for (Cover other : neighbours(byRange.headSet(start, false).descendingIterator(), wide.place)) {
      dropIfWithin(other, wide, region);
    }
    int spared = 0;
    for (Cover other : byRange.tailSet(start, false)) {
      if (other.place != wide.place
          || other.low > wide.high
          || (!dropIfWithin(other, wide, region) && ++spared == NEIGHBOURS)) {
        break;
      }
    }
  }

  private boolean dropIfWithin(Cover other, Cover wide, Region region) {
    Cover.Content content = other.content();
    return content != null
        && !other.equals(wide)
        && other.low >= wide.low
        && other.high <= wide.high
        && region.holds(content.region())
        && byRange.remove(other);
  }

  private long[] placesOf(Region region, long realm) {
    long[] places = {seed(region, realm)};
    for (int column : label.pinned()) {
      List<Object> points = region.valuesOf(column).points();
      long[] more = new long[places.length * points.size()];
      for (int i = 0; i < more.length; i++) {
        more[i] = Keys.hash(places[i / points.size()], points.get(i % points.size()));
      }
      places = more;
    }
    return places;
  }

  private long seed(Region region, long realm) {
    long seed = realm;
    for (Clause form : label.forms()) {
      for (Region.Test test : region.tests()) {
        if (test.form().equals(form)) {
          seed = 31 * seed + test.values().hashCode();
          break;
        }
      }
    }
    return seed;
  }

  private static List<Cover> neighbours(Iterator<Cover> covers, long place) {
    List<Cover> found = new ArrayList<>();
    while (found.size() < NEIGHBOURS && covers.hasNext()) {
      Cover cover = covers.next();
      if (cover.place != place) {
        break;
      }
      found.add(cover);
    }
    return found;
  }

  private static long low(ValueSet range) {
    Object low = range.low();
    return low == null ? Long.MIN_VALUE : Keys.order(low);
  }

  private static long high(ValueSet range) {
    Object high = range.high();
    return high == null ? Long.MAX_VALUE : Keys.order(high);
  }
}
