package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.From;
import dev.transparentcache.internal.containment.Region;
import dev.transparentcache.internal.containment.Row;
import dev.transparentcache.internal.containment.ValueSet;
import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Looks for the rows of one region in the covers of one family. */
final class Search {
  private static final int MAX_TRIES = 4;
  private static final int MAX_RANGES = 4;
  private static final int MAX_POINTS = 1000;

  /** With fewer than one in so many values cached, the rest is not worth a statement of its own. */
  private static final int POINTS_PER_FOUND = 4;

  private final Scope scope;
  private final From from;
  private final Region region;
  private final java.util.function.Predicate<Layout> fits;
  private final @Nullable Family family;
  private final List<Shelf> shelves = new ArrayList<>();

  /** What all the searches for one select share. */
  record Scope(Covers covers, SessionContext context, Realm realm, Part.Source source) {}

  /** A cover, with its rows and the region that they are of. */
  private record Match(Layout layout, Part part, Region theirs, boolean isCutOff) {}

  /** The test says whether a layout has the columns that are wanted. */
  Search(Scope scope, From from, Region region, java.util.function.Predicate<Layout> fits) {
    this.scope = scope;
    this.from = from;
    this.region = region;
    this.fits = fits;
    boolean isEmpty = region.bounds().stream().anyMatch(bound -> bound.values().isEmpty());
    this.family =
        isEmpty || from.hasParameters() ? null : scope.covers().family(scope.context(), from);
    for (Shelf shelf : family == null ? List.<Shelf>of() : family.shelves()) {
      if (serves(shelf) && !shelf.isEmpty()) {
        shelves.add(shelf);
      }
    }
  }

  /**
   * Tries each cover that holds the whole region, until the function has a result for its rows.
   *
   * @param takesPrefix whether the first rows in a layout's order can be enough
   */
  <T> @Nullable T inOne(
      java.util.function.Predicate<Layout> takesPrefix, Function<Gathered, @Nullable T> use) {
    int tries = 0;
    for (Shelf shelf : shelves) {
      for (Cover cover : shelf.near(region, scope.realm().seed(), true)) {
        Match match =
            match(cover, theirs -> theirs.holds(region) && decides(cover, region, theirs));
        if (match != null && (!match.isCutOff() || takesPrefix.test(match.layout()))) {
          T result = tryOn(match, use);
          if (result != null || ++tries == MAX_TRIES) {
            return result;
          }
        }
      }
    }
    return null;
  }

  /**
   * Puts the region together along one column, with {@code inPart} also if some is missing. Null if
   * too little was found.
   */
  @Nullable Gathered inSeveral(boolean inPart) {
    Region.Bound listed = family == null ? null : listedBound();
    try {
      Gathered found = listed == null ? null : byPoints(listed, inPart);
      found = found != null ? found : byRanges();
      return found != null && (inPart || found.missing == null) ? found : null;
    } catch (Inexact e) {
      return null;
    }
  }

  private <T> @Nullable T tryOn(Match match, Function<Gathered, @Nullable T> use) {
    Gathered found = new Gathered();
    try {
      take(found, match, region);
      if (match.isCutOff()) {
        found.cutOffAt = match.layout().row(match.part().rows(), match.part().rows().count() - 1);
      }
      return use.apply(found);
    } catch (Inexact e) {
      return null;
    }
  }

  /** The bound on the rows' key, or else the longest list of values. */
  private Region.@Nullable Bound listedBound() {
    Region.Bound longest = null;
    int most = 1;
    for (Region.Bound bound : region.bounds()) {
      int points = bound.values().points().size();
      if (points > 0 && points <= MAX_POINTS && isKey(bound)) {
        return bound;
      } else if (points > most && points <= MAX_POINTS) {
        longest = bound;
        most = points;
      }
    }
    return longest;
  }

  private @Nullable Gathered byPoints(Region.Bound listed, boolean inPart) {
    List<Object> points = listed.values().points();
    Map<Cover, List<Object>> byCover = new LinkedHashMap<>();
    Map<Cover, Optional<Match>> matches = new HashMap<>();
    List<Object> missing = new ArrayList<>();
    for (Object point : points) {
      Cover cover =
          points.size() == 1
              ? null
              : coverOf(narrowed(listed, ValueSet.of(List.of(point))), matches);
      if (cover != null) {
        byCover.computeIfAbsent(cover, any -> new ArrayList<>()).add(point);
      } else if (inPart || (isKey(listed) && hintFor(point) != null)) {
        missing.add(point);
      } else {
        return null;
      }
    }
    Gathered found = new Gathered();
    for (Map.Entry<Cover, List<Object>> own : byCover.entrySet()) {
      take(
          found,
          Objects.requireNonNull(matches.get(own.getKey())).orElseThrow(),
          narrowed(listed, ValueSet.of(own.getValue())));
    }
    if (isKey(listed)) {
      missing = takeRows(found, listed, missing);
    }
    if (!missing.isEmpty()) {
      found.missing = new Region.Bound(listed.column(), listed.field(), ValueSet.of(missing));
    }
    return (points.size() - missing.size()) * POINTS_PER_FOUND >= points.size() ? found : null;
  }

  private @Nullable Cover coverOf(Region slice, Map<Cover, Optional<Match>> matches) {
    for (Shelf shelf : shelves) {
      for (Cover cover : shelf.near(slice, scope.realm().seed(), true)) {
        if (!matches.containsKey(cover)) {
          matches.put(cover, Optional.ofNullable(match(cover, theirs -> true)));
        }
        Match match = Objects.requireNonNull(matches.get(cover)).orElse(null);
        if (match != null
            && !match.isCutOff()
            && match.theirs().holds(slice)
            && decides(cover, slice, match.theirs())) {
          return cover;
        }
      }
    }
    return null;
  }

  /**
   * A row that is in any result is all that its key has. Returns the keys that are still missing.
   */
  private List<Object> takeRows(Gathered found, Region.Bound key, List<Object> wanted) {
    Map<Cover, Set<Object>> byCover = new LinkedHashMap<>();

    for (Object point : wanted) {
      Cover cover = hintFor(point);
      if (cover != null) {
        byCover.computeIfAbsent(cover, any -> new HashSet<>()).add(point);
      }
    }
    Set<Object> missing = new LinkedHashSet<>(wanted);
    for (Map.Entry<Cover, Set<Object>> hinted : byCover.entrySet()) {
      Match match = match(hinted.getKey(), theirs -> decides(hinted.getKey(), region, theirs));
      List<Object> present = new ArrayList<>();
      for (int row = 0; match != null && row < match.part().rows().count(); row++) {
        Object value = match.layout().valueOf(match.part().rows(), row, key.column());
        if (hinted.getValue().contains(value) && missing.remove(value)) {
          present.add(value);
        }
      }
      if (match != null && !present.isEmpty()) {
        take(found, match, narrowed(key, ValueSet.of(present)));
      }
    }
    return List.copyOf(missing);
  }

  private @Nullable Cover hintFor(Object key) {
    Family own = Objects.requireNonNull(family);
    Cover cover =
        key == Values.Special.NULL
            ? null
            : scope.covers().directory().get(own.seed() + scope.realm().seed(), key);
    return cover != null && own.shelves().contains(cover.shelf) && serves(cover.shelf)
        ? cover
        : null;
  }

  private @Nullable Gathered byRanges() {
    for (Region.Bound bound : region.bounds()) {
      Gathered found = new Gathered();
      ValueSet missing = bound.values();
      for (Shelf shelf : shelves) {
        if (shelf.label().ranged() == bound.column() && bound.values().points().isEmpty()) {
          missing = takeRanges(found, shelf, bound, missing);
        }
      }
      if (missing.isEmpty() ? !found.parts.isEmpty() : !found.rows.isEmpty()) {
        found.missing =
            missing.isEmpty() ? null : new Region.Bound(bound.column(), bound.field(), missing);
        return found;
      }
    }
    return null;
  }

  /** Returns the values that are still missing. */
  private ValueSet takeRanges(Gathered found, Shelf shelf, Region.Bound bound, ValueSet wanted) {
    ValueSet missing = wanted;
    for (Cover cover : shelf.near(region, scope.realm().seed(), false)) {
      Region rest = narrowed(bound, missing);
      UnaryOperator<Region> slice =
          theirs ->
              rest.within(
                  new Region.Bound(bound.column(), bound.field(), theirs.valuesOf(bound.column())));
      Match match =
          found.parts.size() == MAX_RANGES
              ? null
              : match(
                  cover,
                  theirs -> {
                    Region part = slice.apply(theirs);
                    return !part.valuesOf(bound.column()).isEmpty()
                        && theirs.holds(part)
                        && decides(cover, part, theirs);
                  });
      if (match != null && !match.isCutOff()) {
        take(found, match, slice.apply(match.theirs()));
        missing = missing.minus(match.theirs().valuesOf(bound.column()));
      }
    }
    return missing;
  }

  private @Nullable Match match(Cover cover, java.util.function.Predicate<Region> suits) {
    Cover.Content content = cover.content();
    if (content == null
        || !Realm.of(content.entry().store(), content.entry().key()).equals(scope.realm())) {
      return null;
    }
    Region theirs = content.region();
    Part part = suits.test(theirs) ? scope.source().of(content.entry()) : null;
    return part == null
        ? null
        : new Match(cover.shelf.label().layout(), part, theirs, content.isCutOff(part.rows()));
  }

  private static void take(Gathered found, Match match, Region slice) {
    Region open = slice.beyond(match.theirs());
    if (!open.isDecidedBy(match.layout()::has)) {
      throw Inexact.unknownValue();
    }
    found.parts.add(match.part());
    found.add(match.layout(), match.part().rows(), open);
  }

  private static boolean decides(Cover cover, Region slice, Region theirs) {
    return slice.beyond(theirs).isDecidedBy(cover.shelf.label().layout()::has);
  }

  private boolean serves(Shelf shelf) {
    return shelf.label().layout().from().extend(from) && fits.test(shelf.label().layout());
  }

  private boolean isKey(Region.Bound bound) {
    Field key = from.key();
    return key != null && bound.column() == Row.idOf(key, 0);
  }

  /** The values are some of the bound's own. */
  private Region narrowed(Region.Bound bound, ValueSet values) {
    List<Region.Bound> bounds = new ArrayList<>(region.bounds());
    bounds.replaceAll(
        own ->
            own.column() == bound.column()
                ? new Region.Bound(own.column(), own.field(), values)
                : own);
    return new Region(bounds, region.tests());
  }
}
