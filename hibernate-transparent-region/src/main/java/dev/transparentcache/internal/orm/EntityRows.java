package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.QueryShape;
import dev.transparentcache.internal.core.Shapes;
import dev.transparentcache.internal.jdbc.BindRecorder;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.binder.internal.TenantIdBinder;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.descriptor.ValueBinder;
import org.jspecify.annotations.Nullable;

/**
 * Everything in the database that an entity's cached state comes from, written as a select by
 * identifier. The select never runs; it is analysed like any query.
 */
final class EntityRows {
  private static final Pattern ALIAS_PLACEHOLDER = Pattern.compile("\\$PlaceHolder\\$|\\{@}");

  private final EntityPersister persister;
  private final MappingFacts facts;
  private final @Nullable String tableName;
  private final QueryShape shape;
  private boolean refersByUniqueKey;

  private final List<EntityMappingType> hierarchy;
  private final Set<EntityMappingType> targets = new HashSet<>();

  /** For each table, its columns that hold the identifier, and what is read beside its row. */
  private final Map<String, List<String>> keyColumns = new LinkedHashMap<>();

  private final Map<String, Set<String>> selectLists = new LinkedHashMap<>();

  EntityRows(EntityPersister root, MappingFacts facts, Shapes shapes) {
    this.persister = root;
    this.facts = facts;
    hierarchy = Stream.concat(Stream.of(root), root.getSubMappingTypes().stream()).toList();

    for (EntityMappingType type : hierarchy) {
      if (facts.hasCustomLoader(type.getEntityName())) {
        throw new Uncacheable("it has a custom loader, whose SQL may read anything");
      }
      type.visitConstraintOrderedTables(
          (table, keys) -> {
            List<String> columns = new ArrayList<>();
            keys.get()
                .accept((index, selectable) -> columns.add(selectable.getSelectionExpression()));
            keyColumns.putIfAbsent(table, columns);
            selectList(table);
          });
      Arrays.stream(type.getEntityPersister().getPropertySpaces()).forEach(this::selectList);
    }
    String ownTable = root.getIdentifierTableDetails().getTableName();
    hierarchy.forEach(type -> type.getAttributeMappings().forEach(this::addAttribute));
    if (root.getDiscriminatorMapping() != null && root.getDiscriminatorMapping().isFormula()) {
      addExpression(root.getDiscriminatorMapping());
    }
    facts
        .restriction(root.getEntityName())
        .ifPresent(
            restriction ->
                rootTables(ownTable)
                    .forEach(table -> selectList(table).add("(" + restriction + ")")));

    this.tableName = keyColumns.containsKey(ownTable) ? plainName(ownTable) : null;
    this.shape =
        shapes.mapped(
            "entity " + root.getEntityName(),
            selectLists.keySet().stream()
                .map(this::subquery)
                .collect(Collectors.joining(", ", "select ", "")));
  }

  /** The unqualified, unquoted name of a table or column; null for a subselect. */
  static @Nullable String plainName(String expression) {
    Tokens tokens = new Tokens(expression);
    Token last = tokens.get(tokens.size() - 1);
    return last.isName() ? last.text() : null;
  }

  EntityPersister persister() {
    return persister;
  }

  QueryShape shape() {
    return shape;
  }

  /**
   * Hibernate caches the identifier of an entity that is referred to by another key, and takes it
   * from the session's copy of that entity if there is one, however old. Filters shape state too.
   */
  boolean mayTakeStateFrom(SharedSessionContractImplementor session) {
    return (refersByUniqueKey
            && session.getPersistenceContextInternal().getNumberOfManagedEntities() > 0)
        || isFilteredIn(session);
  }

  /** Whether a filter may hide the entity, or one that it refers to. The tenant is in the key. */
  boolean isFilteredIn(SharedSessionContractImplementor session) {
    LoadQueryInfluencers influencers = session.getLoadQueryInfluencers();
    if (!influencers.hasEnabledFilters()) {
      return false;
    }
    List<String> filters =
        influencers.getEnabledFilterNames().stream()
            .filter(name -> !name.equals(TenantIdBinder.FILTER_NAME))
            .toList();
    if (filters.stream()
            .anyMatch(name -> session.getFactory().getFilterDefinition(name).isAppliedToLoadByKey())
        && hierarchy.stream()
            .anyMatch(type -> type.isAffectedByEnabledFilters(influencers, true))) {
      return true;
    }
    // A query's join applies all filters to a target that has one for loads by key.
    return !filters.isEmpty()
        && targets.stream()
            .anyMatch(
                target ->
                    target.getEntityPersister().hasFilterForLoadByKey()
                        && target.isAffectedByEnabledFilters(influencers, false));
  }

  /** Whether a select that has these names in it may load the entity. */
  boolean mayBeIn(Set<String> names) {
    return tableName == null
        || keyColumns.keySet().stream().map(EntityRows::plainName).anyMatch(names::contains);
  }

  /** The identifier's column values, once for each table. */
  Object @Nullable [] values(Object id, SharedSessionContractImplementor session)
      throws SQLException {
    List<Map.Entry<JdbcMapping, Object>> parts = new ArrayList<>();
    persister
        .getIdentifierMapping()
        .breakDownJdbcValues(
            id,
            (index, value, selectable) -> parts.add(Map.entry(selectable.getJdbcMapping(), value)),
            session);
    BindRecorder recorder = new BindRecorder(parts.size() * keyColumns.size());
    PreparedStatement statement = recorder.statement();
    for (int i = 0; i < parts.size() * keyColumns.size(); i++) {
      Map.Entry<JdbcMapping, Object> part = parts.get(i % parts.size());
      @SuppressWarnings("unchecked") // the value comes from the same mapping
      ValueBinder<Object> binder = part.getKey().getJdbcValueBinder();
      binder.bind(statement, part.getValue(), i + 1, session);
    }
    return recorder.values();
  }

  private Stream<String> rootTables(String ownTable) {
    return keyColumns.containsKey(ownTable) ? Stream.of(ownTable) : keyColumns.keySet().stream();
  }

  /** A table that is not keyed by the identifier is watched whole. */
  private String subquery(String table) {
    List<String> keys = keyColumns.getOrDefault(table, List.of());
    if (!keys.isEmpty() && keys.size() != persister.getIdentifierMapping().getJdbcTypeCount()) {
      throw new Uncacheable("the key of one of its tables does not match its identifier");
    }
    return "(select "
        + String.join(", ", selectList(table))
        + " from "
        + table
        + " entity_row"
        + (keys.isEmpty()
            ? ""
            : keys.stream()
                .map(key -> "entity_row." + key + " = ?")
                .collect(Collectors.joining(" and ", " where ", "")))
        + ")";
  }

  private Set<String> selectList(String table) {
    return selectLists.computeIfAbsent(
        table, absent -> new LinkedHashSet<>(List.of("entity_row.*")));
  }

  private void addAttribute(AttributeMapping attribute) {
    if (attribute instanceof EmbeddableValuedModelPart embedded) {
      embedded.getEmbeddableTypeDescriptor().getAttributeMappings().forEach(this::addAttribute);
    } else if (attribute instanceof ToOneAttributeMapping association) {
      addAssociation(association);
    } else if (!attribute.isPluralAttributeMapping()) {
      attribute.forEachSelectable((index, selectable) -> addExpression(selectable));
    }
  }

  private void addExpression(SelectableMapping selectable) {
    Copies.requireInRow(selectable.getJdbcMapping().getJdbcType());
    String table = selectable.getContainingTableExpression();
    boolean computed = selectable.isFormula() || selectable.getCustomReadExpression() != null;
    // Under TABLE_PER_CLASS the containing "table" is the union of those that are keyed.
    if (computed || !table.startsWith("(")) {
      for (String holder :
          keyColumns.containsKey(table) || !table.startsWith("(")
              ? List.of(table)
              : List.copyOf(keyColumns.keySet())) {
        selectList(holder).add(computed ? "(" + expression(selectable) + ")" : "entity_row.*");
      }
    }
  }

  /**
   * Mostly the cached state is just the foreign key, but it may depend on the row at the far end.
   */
  private void addAssociation(ToOneAttributeMapping association) {
    targets.add(association.getEntityMappingType());
    ForeignKeyDescriptor key = association.getForeignKeyDescriptor();
    if (association.getSideNature() == ForeignKeyDescriptor.Nature.TARGET) {
      // Hibernate keeps nothing of an inverse one-to-one, unless it goes through a join table.
      if (association.getCardinality() != ToOneAttributeMapping.Cardinality.ONE_TO_ONE) {
        selectList(key.getKeyTable());
        refersByUniqueKey = true;
      }
      return;
    }
    List<SelectableMapping> own = new ArrayList<>();
    List<SelectableMapping> far = new ArrayList<>();
    key.visitKeySelectables((index, selectable) -> own.add(selectable));
    key.visitTargetSelectables((index, selectable) -> far.add(selectable));
    own.forEach(this::addExpression);
    refersByUniqueKey |= !association.isReferenceToPrimaryKey();
    EntityMappingType target = association.getEntityMappingType();
    Optional<String> restriction =
        facts.restriction(target.getRootEntityDescriptor().getEntityName());
    if (facts.dependsOnFarRow(association)) {
      selectList(key.getKeyTable())
          .add(
              "(select far_row.*"
                  + restriction.map(sql -> ", (" + sql + ")").orElse("")
                  + " from "
                  + key.getTargetTable()
                  + " far_row where "
                  + IntStream.range(0, own.size())
                      .mapToObj(
                          i ->
                              "far_row."
                                  + far.get(i).getSelectionExpression()
                                  + " = ("
                                  + expression(own.get(i))
                                  + ")")
                      .collect(Collectors.joining(" and "))
                  + ")");
    }
  }

  private static String expression(SelectableMapping selectable) {
    String template =
        selectable.isFormula()
            ? selectable.getSelectionExpression()
            : selectable.getCustomReadExpression();
    return template == null
        ? "entity_row." + selectable.getSelectionExpression()
        : ALIAS_PLACEHOLDER.matcher(template).replaceAll("entity_row");
  }
}
