package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.signature.Rows;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The names that are visible in one SELECT. */
final class Scope {
  private final @Nullable Scope outer;
  private final Map<String, Columns> aliases = new HashMap<>();
  private final Map<String, Supplier<Derived>> commonTables = new HashMap<>();
  private Columns unqualified = new Columns(List.of(), false);

  /** Rows, and the columns by which the query around them knows them. */
  record Derived(Rows rows, Columns columns) {}

  Scope(@Nullable Scope outer) {
    this.outer = outer;
  }

  void addAlias(String alias, Columns columns) {
    if (aliases.put(alias, columns) != null) {
      throw new Uncacheable("it gives two tables the same name; aliases would help");
    }
  }

  void removeAlias(String alias) {
    aliases.remove(alias);
  }

  /** The aliases known so far, with other columns for unqualified names. */
  Scope with(Columns visible) {
    Scope copy = new Scope(outer);
    copy.aliases.putAll(aliases);
    copy.unqualified = visible;
    return copy;
  }

  /** The scope of an ON, which sees only the tables of its own join. */
  Scope with(Columns visible, List<String> visibleAliases) {
    Scope copy = with(visible);
    copy.aliases.keySet().retainAll(visibleAliases);
    return copy;
  }

  /** Where a subquery in FROM looks for names unless it is LATERAL. */
  @Nullable Scope outer() {
    return outer;
  }

  Columns unqualified() {
    return unqualified;
  }

  void addCommonTable(String name, Supplier<Derived> body) {
    commonTables.put(name, body);
  }

  /** Each use of a common table expression is analysed anew, as if it were written out there. */
  Optional<Derived> commonTable(String name) {
    Supplier<Derived> body = commonTables.get(name);
    if (body != null) {
      return Optional.of(body.get());
    }
    return outer == null ? Optional.empty() : outer.commonTable(name);
  }

  Optional<Columns> alias(String name) {
    Columns columns = aliases.get(name);
    return columns != null || outer == null ? Optional.ofNullable(columns) : outer.alias(name);
  }

  /** A column that may be one of a function's counts as opaque, and what else it may be as read. */
  Optional<Columns.Output> column(String name, Consumer<Columns.Output> alsoRead) {
    Optional<Columns.Output> own = unqualified.find(name);
    if (own.isPresent()) {
      return own;
    }
    Optional<Columns.Output> correlated =
        outer == null ? Optional.empty() : outer.column(name, alsoRead);
    if (!unqualified.hasUnknownNames()) {
      return correlated;
    }
    correlated.ifPresent(alsoRead);
    alias(name).ifPresent(row -> row.outputs().forEach(alsoRead));
    return Optional.of(new Columns.Output(name, null));
  }
}
