package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.sql.Mutation;
import java.sql.Types;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Follows the parameters of one prepared write, as far as they can tell its rows. */
final class WriteBinds {
  private static final int MAX_TEXT = 100;

  private final Mutation mutation;
  private final @Nullable Object[] values;
  private WriteList batch = new WriteList();

  WriteBinds(Mutation mutation) {
    this.mutation = mutation;
    int last = -1;
    for (int index : mutation.parameters().values()) {
      last = Math.max(last, index);
    }
    this.values = new Object[last + 1];
  }

  /** Call it for every setter of a parameter that has returned. */
  void set(String setter, @Nullable Object[] arguments) {
    if (arguments[0] instanceof Integer index && index >= 1 && index <= values.length) {
      Object value = arguments[1];
      boolean asGiven =
          switch (setter) {
            case "setLong", "setInt", "setShort", "setString" -> true;
            case "setObject" ->
                arguments.length == 2
                    || (value instanceof UUID && Objects.equals(arguments[2], Types.OTHER));
            default -> false;
          };
      values[index - 1] = asGiven ? exact(value) : null;
    }
  }

  void addBatch() {
    batch.add(new RowWrite(mutation, values.clone()));
  }

  /** What an execution writes. A batch that was cleared still counts. */
  List<RowWrite> execute(boolean asBatch) {
    if (!asBatch) {
      return List.of(new RowWrite(mutation, values.clone()));
    }
    return Objects.requireNonNull(batch.rows(), "the writes of one statement widen to one");
  }

  /** Call it only once the batch has run, since the driver keeps one that it refuses. */
  void batchRan() {
    batch = new WriteList();
  }

  private static @Nullable Object exact(@Nullable Object value) {
    if (value instanceof Long || value instanceof Integer || value instanceof Short) {
      return ((Number) value).longValue();
    }
    return value instanceof UUID || (value instanceof String text && isStoredAsItIs(text))
        ? value
        : null;
  }

  /** A varchar drops the spaces beyond its length, and encodings differ outside ASCII. */
  private static boolean isStoredAsItIs(String text) {
    if (text.length() > MAX_TEXT || text.endsWith(" ")) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < ' ' || text.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }
}
