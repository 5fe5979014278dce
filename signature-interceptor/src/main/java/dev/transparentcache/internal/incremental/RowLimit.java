package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Uncacheable;
import org.jspecify.annotations.Nullable;

/** LIMIT or FETCH, and OFFSET. Each is null if it is absent. */
record RowLimit(@Nullable Operand count, @Nullable Operand offset) {
  private static final Operand ONE = new Operand.Literal(1);

  /** Throws {@link Uncacheable} unless each is a plain number or parameter. */
  static RowLimit read(Clause clause) {
    Operand count = null;
    Operand offset = null;
    int at = 0;
    while (at < clause.parts().size()) {
      if (clause.has(at, "offset") && offset == null) {
        offset = number(clause, at + 1);
        at += isRows(clause, at + 2) ? 3 : 2;
      } else if (clause.has(at, "limit") && count == null) {
        count = number(clause, at + 1);
        at += 2;
      } else if (clause.has(at, "fetch") && count == null) {
        boolean counted = !isRows(clause, at + 2);
        count = counted ? number(clause, at + 2) : ONE;
        at += counted ? 5 : 4;
        if (!clause.has(at - 1, "only")) {
          throw unread();
        }
      } else {
        throw unread();
      }
    }
    return new RowLimit(count, offset);
  }

  private static boolean isRows(Clause clause, int at) {
    return clause.has(at, "rows") || clause.has(at, "row");
  }

  private static Operand number(Clause clause, int at) {
    Clause.Part part = at < clause.parts().size() ? clause.parts().get(at) : null;
    if (part instanceof Clause.Parameter parameter) {
      return new Operand.Parameter(parameter.index());
    } else if (part instanceof Clause.Text text && text.spelling().matches("\\d{1,9}")) {
      return new Operand.Literal(Integer.valueOf(text.spelling()));
    }
    throw unread();
  }

  private static Uncacheable unread() {
    return new Uncacheable("its row limit has ties, or is no plain number");
  }
}
