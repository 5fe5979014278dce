package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.signature.Predicate.And;
import dev.transparentcache.internal.signature.Predicate.Compare;
import dev.transparentcache.internal.signature.Predicate.CompareArray;
import dev.transparentcache.internal.signature.Predicate.CompareFields;
import dev.transparentcache.internal.signature.Predicate.IsNull;
import dev.transparentcache.internal.signature.Predicate.Like;
import dev.transparentcache.internal.signature.Predicate.Or;
import dev.transparentcache.internal.signature.Predicate.SortKey;
import dev.transparentcache.internal.signature.Predicate.WithinPage;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds and rewrites predicates. */
public final class Predicates {
  /** A longer list or array matches every row. */
  public static final int MAX_LIST = 1000;

  public static final Predicate TRUE = new And(List.of());
  public static final Predicate FALSE = new Or(List.of());

  private Predicates() {}

  public static Predicate and(Predicate... parts) {
    return and(List.of(parts));
  }

  public static Predicate and(List<Predicate> parts) {
    List<Predicate> flat =
        parts.stream().flatMap(part -> conjuncts(part).stream()).distinct().toList();
    return flat.contains(FALSE) ? FALSE : flat.size() == 1 ? flat.get(0) : new And(flat);
  }

  public static Predicate or(Predicate... parts) {
    return or(List.of(parts));
  }

  public static Predicate or(List<Predicate> parts) {
    List<Predicate> flat = parts.stream().flatMap(part -> disjuncts(part).stream()).toList();
    return flat.contains(TRUE) ? TRUE : flat.size() == 1 ? flat.get(0) : new Or(flat);
  }

  public static List<Predicate> conjuncts(Predicate predicate) {
    return predicate instanceof And and ? and.parts() : List.of(predicate);
  }

  public static List<Predicate> disjuncts(Predicate predicate) {
    return predicate instanceof Or or ? or.parts() : List.of(predicate);
  }

  /** Replaces each comparison. */
  static Predicate mapAtoms(Predicate predicate, UnaryOperator<Predicate> mapper) {
    if (predicate instanceof And and) {
      return and(and.parts().stream().map(part -> mapAtoms(part, mapper)).toList());
    } else if (predicate instanceof Or or) {
      return or(or.parts().stream().map(part -> mapAtoms(part, mapper)).toList());
    }
    return mapper.apply(predicate);
  }

  /** Replaces each field. A comparison with a field that maps to null is widened away. */
  static Predicate mapFields(Predicate predicate, Function<Field, @Nullable Field> mapper) {
    return mapAtoms(
        predicate,
        atom -> {
          List<Field> fields = fieldsOf(atom);
          List<Field> mapped = fields.stream().map(mapper).takeWhile(Objects::nonNull).toList();
          if (atom instanceof WithinPage page && !mapped.isEmpty()) {
            // The leading sort keys alone still rule rows out.
            return new WithinPage(
                IntStream.range(0, mapped.size())
                    .mapToObj(
                        i ->
                            new SortKey(
                                mapped.get(i),
                                page.keys().get(i).descending(),
                                page.keys().get(i).nullsFirst()))
                    .toList());
          }
          return mapped.size() < fields.size() ? TRUE : withFields(atom, mapped);
        });
  }

  static Stream<Predicate> atoms(Predicate predicate) {
    if (predicate instanceof And and) {
      return and.parts().stream().flatMap(Predicates::atoms);
    }
    return predicate instanceof Or or
        ? or.parts().stream().flatMap(Predicates::atoms)
        : Stream.of(predicate);
  }

  static Stream<Field> fields(Predicate predicate) {
    return atoms(predicate).flatMap(atom -> fieldsOf(atom).stream());
  }

  /** The sources that cannot be an outer join's row of NULLs where the predicate is true. */
  static BitSet strictSources(Predicate predicate) {
    BitSet sources = new BitSet();
    if (predicate instanceof And and) {
      and.parts().forEach(part -> sources.or(strictSources(part)));
    } else if (predicate instanceof Or or) {
      or.parts().stream().limit(1).forEach(part -> sources.or(strictSources(part)));
      or.parts().stream().skip(1).forEach(part -> sources.and(strictSources(part)));
    } else if (rejectsNull(predicate)) {
      fieldsOf(predicate).forEach(field -> sources.set(field.source()));
    }
    return sources;
  }

  /** Whether Java can rule rows out by this comparison. */
  static boolean isEvaluable(Predicate atom) {
    if (fieldsOf(atom).stream().anyMatch(field -> field.column().virtual())) {
      return false;
    } else if (atom instanceof Compare compare) {
      return compare.term().supports(compare.operator());
    } else if (atom instanceof CompareArray compare) {
      return compare.term().supports(compare.operator());
    } else if (atom instanceof CompareFields compare) {
      return compare.left().type().equals(compare.right().type())
          && Term.of(compare.left()).supports(compare.operator());
    }
    return !(atom instanceof Like like) || like.term().supportsLike();
  }

  private static boolean rejectsNull(Predicate atom) {
    if (atom instanceof IsNull isNull) {
      return isNull.negated();
    }
    // ALL holds for an empty array, whatever the column is.
    return atom instanceof CompareArray compare ? !compare.all() : !(atom instanceof WithinPage);
  }

  private static List<Field> fieldsOf(Predicate atom) {
    if (atom instanceof Compare compare) {
      return List.of(compare.term().field());
    } else if (atom instanceof CompareArray compare) {
      return List.of(compare.term().field());
    } else if (atom instanceof CompareFields compare) {
      return List.of(compare.left(), compare.right());
    } else if (atom instanceof IsNull isNull) {
      return List.of(isNull.field());
    } else if (atom instanceof Like like) {
      return List.of(like.term().field());
    }
    return atom instanceof WithinPage page
        ? page.keys().stream().map(SortKey::field).toList()
        : List.of();
  }

  private static Predicate withFields(Predicate atom, List<Field> fields) {
    if (atom instanceof Compare old) {
      return new Compare(new Term(fields.get(0), old.term().fold()), old.operator(), old.operand());
    } else if (atom instanceof CompareArray old) {
      return new CompareArray(
          new Term(fields.get(0), old.term().fold()), old.operator(), old.all(), old.array());
    } else if (atom instanceof CompareFields old) {
      return new CompareFields(fields.get(0), old.operator(), fields.get(1));
    } else if (atom instanceof IsNull old) {
      return new IsNull(fields.get(0), old.negated());
    } else if (atom instanceof Like old) {
      return new Like(
          new Term(fields.get(0), old.term().fold()), old.pattern(), old.escape(), old.negated());
    }
    return atom;
  }
}
