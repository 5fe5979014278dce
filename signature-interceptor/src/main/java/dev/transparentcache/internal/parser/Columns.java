package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that a table, view, subquery or function offers.
 *
 * @param open there may be more, so positions mean nothing
 */
record Columns(List<Output> outputs, boolean open) {
  static final Columns UNKNOWN = new Columns(List.of(), true);

  /** Stands for the name that PostgreSQL makes up for an expression without an alias. */
  static final String UNNAMED = "";

  /**
   * One column.
   *
   * @param field the table column that it passes through unchanged, or null
   */
  record Output(String name, @Nullable Field field) {}

  Columns plus(Columns other) {
    return new Columns(
        Stream.concat(outputs.stream(), other.outputs.stream()).toList(), open || other.open);
  }

  boolean hasUnknownNames() {
    return open || find(UNNAMED).isPresent();
  }

  Optional<Output> find(String name) {
    return outputs.stream().filter(output -> output.name().equals(name)).findFirst();
  }

  Columns opaque() {
    return new Columns(
        outputs.stream().map(output -> new Output(output.name(), null)).toList(), open);
  }

  /** Gives the leading columns new names. */
  Columns renamed(List<String> names) {
    if (names.isEmpty()) {
      return this;
    }
    List<Output> renamed = new ArrayList<>(open ? opaque().outputs : outputs);
    for (int i = 0; i < names.size(); i++) {
      if (i < renamed.size()) {
        renamed.set(i, new Output(names.get(i), renamed.get(i).field()));
      } else {
        renamed.add(new Output(names.get(i), null));
      }
    }
    return new Columns(renamed, open);
  }
}
