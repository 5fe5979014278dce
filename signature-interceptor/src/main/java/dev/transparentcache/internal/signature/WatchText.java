package dev.transparentcache.internal.signature;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A watch in SQL-like words, with {@code ?} for every value. */
public final class WatchText {
  private static final int MAX_PARTS = 8;

  private final Template template;

  public WatchText(Template template) {
    this.template = template;
  }

  public List<String> joins() {
    return IntStream.range(0, template.steps().size())
        .mapToObj(
            i -> {
              Template.Step step = template.steps().get(i);
              return IntStream.range(0, step.from().size())
                  .mapToObj(
                      key ->
                          field(new Field(i + 1, step.keyColumns().get(key)))
                              + " = "
                              + field(step.from().get(key)))
                  .collect(Collectors.joining(" and "));
            })
        .toList();
  }

  public String predicate(Predicate predicate) {
    if (predicate instanceof Predicate.And and) {
      return and.parts().isEmpty() ? "true" : join(and.parts(), " and ");
    } else if (predicate instanceof Predicate.Or or) {
      return or.parts().isEmpty() ? "false" : "(" + join(or.parts(), " or ") + ")";
    } else if (predicate instanceof Predicate.Compare compare) {
      return term(compare.term()) + " " + compare.operator().symbol() + " ?";
    } else if (predicate instanceof Predicate.CompareArray compare) {
      return term(compare.term())
          + " "
          + compare.operator().symbol()
          + (compare.all() ? " all(?)" : " any(?)");
    } else if (predicate instanceof Predicate.CompareFields compare) {
      return field(compare.left())
          + " "
          + compare.operator().symbol()
          + " "
          + field(compare.right());
    } else if (predicate instanceof Predicate.IsNull isNull) {
      return field(isNull.field()) + (isNull.negated() ? " is not null" : " is null");
    } else if (predicate instanceof Predicate.OperandIsNull isNull) {
      return isNull.negated() ? "? is not null" : "? is null";
    } else if (predicate instanceof Predicate.Like like) {
      return term(like.term()) + (like.negated() ? " not like ?" : " like ?");
    }
    return ((Predicate.WithinPage) predicate)
        .keys().stream()
            .map(key -> field(key.field()) + (key.descending() ? " desc" : ""))
            .collect(Collectors.joining(", ", "not after a full page by (", ")"));
  }

  private String join(List<Predicate> parts, String connective) {
    return parts.stream()
            .limit(MAX_PARTS)
            .map(this::predicate)
            .collect(Collectors.joining(connective))
        + (parts.size() > MAX_PARTS ? connective + "..." : "");
  }

  private String term(Term term) {
    return term.fold() == Term.Fold.NONE
        ? field(term.field())
        : term.fold().name().toLowerCase(Locale.ROOT) + "(" + field(term.field()) + ")";
  }

  private String field(Field field) {
    return (template.steps().isEmpty() ? "" : template.tableAt(field.source()).name() + ".")
        + field.column().name();
  }
}
