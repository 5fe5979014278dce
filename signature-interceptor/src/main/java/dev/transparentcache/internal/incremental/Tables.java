package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.BuiltIns;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tables of a select's FROM, in their order, and the columns that names stand for. */
public record Tables(List<Relation> relations) {
  /** Bare, these are syntax, whatever a column is called. */
  private static final Set<String> RESERVED =
      BuiltIns.words("all and any array case default distinct false not null or some true");

  /** Whether two values of the type that Java holds equal also look alike. Not so 0 and -0. */
  static boolean isSpeltByItsValue(Attribute column) {
    return switch (column.type().kind()) {
      case FLOAT4, FLOAT8, PADDED_TEXT, OTHER -> false;
      default -> true;
    };
  }

  /**
   * Whether values are equal in Java just when they are in SQL, and look alike then. Not so 1.0 and
   * 1.00.
   */
  public static boolean isKey(Attribute column) {
    return isSpeltByItsValue(column) && column.type().kind() != ColumnType.Kind.NUMERIC;
  }

  /** The one column that the part names, or null. */
  @Nullable Field field(Clause.Part part) {
    List<Field> named =
        part instanceof Clause.Text text && RESERVED.contains(text.spelling())
            ? List.of()
            : named(part);
    return named.size() == 1 ? named.get(0) : null;
  }

  /** A word that is also a column's name counts, whatever it means where it stands. */
  Set<Field> mentionedIn(Clause clause) {
    Set<Field> fields = new LinkedHashSet<>();
    for (Clause.Part part : clause.parts()) {
      List<Field> named = named(part);
      if ((part instanceof Clause.Column && named.isEmpty())
          || named.stream().anyMatch(field -> field.column().virtual())) {
        throw new Uncacheable(
            "it reads a virtual column, or calls a function as if it were a column");
      }
      fields.addAll(named);
    }
    return fields;
  }

  private List<Field> named(Clause.Part part) {
    String name =
        part instanceof Clause.Column column
            ? column.name()
            : part instanceof Clause.Text text ? text.name() : null;
    List<Field> fields = new ArrayList<>();
    for (int table = 0; table < relations.size(); table++) {
      if (!(part instanceof Clause.Column column) || column.table() == table) {
        for (Attribute attribute : relations.get(table).columns()) {
          if (attribute.name().equals(name)) {
            fields.add(new Field(table, attribute));
          }
        }
      }
    }
    return fields;
  }
}
