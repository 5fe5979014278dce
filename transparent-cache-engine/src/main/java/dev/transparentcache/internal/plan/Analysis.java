package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.parser.Names;
import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.Definition;
import dev.transparentcache.internal.postgres.Environment;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.Routine;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.signature.SignatureMode;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One attempt to plan a statement against the catalog, and the definitions it relied on. */
final class Analysis implements Names {
  private final Catalog catalog;
  private final Link link;
  private final List<String> schemas;
  private final Set<Definition> definitions = new LinkedHashSet<>();
  private final Map<List<?>, Optional<Relation>> relations = new HashMap<>();
  private final Map<String, Routine> routines = new HashMap<>();
  private @Nullable Environment environment;

  private static final class CatalogFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    CatalogFailure(SQLException cause) {
      super(cause);
    }
  }

  private interface Question<T> {
    T ask() throws SQLException;
  }

  Analysis(Catalog catalog, Link link, List<String> schemas) {
    this.catalog = catalog;
    this.link = link;
    this.schemas = schemas;
  }

  Plan plan(String sql, Purpose purpose, SignatureMode mode) throws SQLException {
    try {
      return Plan.of(QueryParser.parse(sql, this, purpose.readsByPosition()), purpose.mode(mode));
    } catch (CatalogFailure e) {
      throw (SQLException) Objects.requireNonNull(e.getCause());
    }
  }

  List<Definition> definitions() {
    return List.copyOf(definitions);
  }

  /** The names of the aggregates that the statement calls. */
  Set<String> aggregates() {
    return routines.entrySet().stream()
        .filter(routine -> routine.getValue().isAggregate())
        .map(Map.Entry::getKey)
        .collect(Collectors.toUnmodifiableSet());
  }

  /** No definition will say when a table that is missing appears. */
  boolean missedARelation() {
    return relations.containsValue(Optional.<Relation>empty());
  }

  @Override
  public Relation relation(@Nullable String schema, String name) {
    List<String> path = schema == null ? schemas : List.of(schema);
    Relation relation =
        relations
            .computeIfAbsent(
                List.of(path, name), key -> ask(() -> catalog.relation(link, path, name)))
            .orElseThrow(
                () ->
                    new Uncacheable("it reads " + name + ", which is temporary or was not found"));
    definitions.add(relation);
    return relation;
  }

  @Override
  public Routine.Purity purity(String function) {
    return routine(function).purity();
  }

  @Override
  public boolean isAggregate(String function) {
    return routine(function).isAggregate();
  }

  @Override
  public boolean hidesUserCode(String operatorOrType) {
    if (environment == null) {
      environment = ask(() -> catalog.environment(link));
      definitions.add(environment);
    }
    return environment.hidesUserCode(operatorOrType);
  }

  private Routine routine(String name) {
    Routine routine = routines.computeIfAbsent(name, key -> ask(() -> catalog.routine(link, name)));
    definitions.add(routine);
    return routine;
  }

  private static <T> T ask(Question<T> question) {
    try {
      return question.ask();
    } catch (SQLException e) {
      throw new CatalogFailure(e);
    }
  }
}
