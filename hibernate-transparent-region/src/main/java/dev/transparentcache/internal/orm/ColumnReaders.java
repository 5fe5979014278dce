package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.rows.ColumnAnswers;
import dev.transparentcache.internal.rows.Getter;
import dev.transparentcache.internal.rows.GetterSpy;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ReplayResultSet;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TimeZone;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.results.graph.entity.EntityResult;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesMappingProducerStandard;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMetadata;
import org.hibernate.type.descriptor.ValueExtractor;
import org.hibernate.type.descriptor.WrapperOptions;
import org.hibernate.type.descriptor.jdbc.BasicExtractor;
import org.jspecify.annotations.Nullable;

/** The extractors by which Hibernate reads a result's columns, and the getters that they call. */
final class ColumnReaders {
  /** Hibernate's own extractors call these whatever the value is, and call nothing after them. */
  private static final Set<Getter.Kind> SIMPLE =
      EnumSet.range(Getter.Kind.STRING, Getter.Kind.BYTES);

  private static final JdbcValuesMetadata NO_COLUMNS =
      Proxies.of(
          JdbcValuesMetadata.class,
          (proxy, method, arguments) -> {
            throw new Uncacheable("its mapping depends on the result");
          });

  private final JdbcValuesMapping mapping;
  private final List<Column> columns;
  private final boolean anyForeign;
  private final UnaryOperator<Reading> canonical;
  private volatile @Nullable Known known;

  /** The reader is as in {@link Reading.Slot}. */
  private record Column(int position, int valueIndex, ValueExtractor<?> extractor, String reader) {}

  /**
   * How one session reads the columns.
   *
   * @param plainSlots as {@link PlainTypes#slots} returns them
   * @param jvmZone null if it plays no part
   */
  @SuppressWarnings("ArrayRecordComponent") // never changed
  record Known(
      Reading reading, int[] plainSlots, @Nullable TimeZone jdbcZone, @Nullable String jvmZone) {}

  ColumnReaders(JdbcValuesMapping mapping, UnaryOperator<Reading> canonical) {
    this.mapping = mapping;
    this.columns =
        mapping.getSqlSelections().stream()
            .map(
                selection ->
                    new Column(
                        selection.getJdbcResultSetIndex(),
                        selection.getValuesArrayPosition(),
                        selection.getJdbcValueExtractor(),
                        foreignCode(selection.getJdbcValueExtractor())))
            .toList();
    this.anyForeign = columns.stream().anyMatch(column -> !column.reader().isEmpty());
    this.canonical = canonical;
  }

  /** Null if it depends on the columns of the result, as that of a native query does. */
  static @Nullable JdbcValuesMapping fixedMapping(
      JdbcValuesMappingProducer producer, SharedSessionContractImplementor session) {
    try {
      return producer instanceof JdbcValuesMappingProducerStandard
          ? producer.resolve(NO_COLUMNS, session.getLoadQueryInfluencers(), session.getFactory())
          : null;
    } catch (Uncacheable needsColumns) {
      return null;
    }
  }

  /**
   * Throws {@link ColumnAnswers.Unanswered} if Hibernate asks more of the columns than is known.
   */
  static JdbcValuesMapping mapping(SelectCall call, ColumnAnswers answers) {
    SharedSessionContractImplementor session = call.session();
    return call.producer()
        .resolve(
            new StoredAccess(session, answers.replay(), 0),
            session.getLoadQueryInfluencers(),
            session.getFactory());
  }

  /** A Criteria or native query has a new mapping each time, with the same extractors. */
  boolean fit(JdbcValuesMapping other) {
    if (other.equals(mapping)) {
      return true;
    }
    List<SqlSelection> selections = other.getSqlSelections();
    boolean same = selections.size() == columns.size();
    for (int i = 0; same && i < columns.size(); i++) {
      same =
          selections.get(i).getJdbcResultSetIndex() == columns.get(i).position()
              && selections.get(i).getValuesArrayPosition() == columns.get(i).valueIndex()
              && selections.get(i).getJdbcValueExtractor().equals(columns.get(i).extractor());
    }
    return same;
  }

  /** Throws {@link Uncacheable} if a column is read in a way that cannot be replayed. */
  Reading reading(WrapperOptions session) {
    return forSession(session).reading();
  }

  Known forSession(WrapperOptions session) {
    Known last = known;
    // The application's own type may take its calendar from anywhere, so it is asked each time.
    if (last == null
        || anyForeign
        || !Objects.equals(last.jdbcZone(), session.getJdbcTimeZone())
        || (last.jvmZone() != null && !last.jvmZone().equals(TimeZone.getDefault().getID()))) {
      String jvmZone = TimeZone.getDefault().getID();
      Reading reading = canonical.apply(spy(session));
      boolean zoned = reading.slots().stream().anyMatch(slot -> !slot.getter().zone().isEmpty());
      last =
          new Known(
              reading,
              PlainTypes.slots(mapping, reading),
              session.getJdbcTimeZone(),
              zoned ? jvmZone : null);
      known = last;
    }
    return last;
  }

  /**
   * Throws {@link Uncacheable} unless the stored rows give each extractor all that it asks for. One
   * may call other getters for a value than for NULL, and a hit could not recover from that.
   */
  void rehearse(Reading reading, ResultRows rows, WrapperOptions session) {
    Set<Integer> intricate =
        reading.slots().stream()
            .filter(slot -> !SIMPLE.contains(slot.getter().kind()))
            .map(Reading.Slot::column)
            .collect(Collectors.toSet());
    List<Column> doubtful =
        columns.stream()
            .filter(
                column ->
                    !column.reader().isEmpty()
                        || intricate.contains(column.position())
                        || readsOneLetter(column))
            .toList();
    ReplayResultSet replay = new ReplayResultSet(reading, rows);
    boolean failed = false;
    long refusals = ReplayResultSet.refusalsSoFar();
    while (!doubtful.isEmpty() && !failed && replay.next()) {
      for (Column column : doubtful) {
        try {
          column.extractor().extract(replay, column.position(), session);
        } catch (SQLException | RuntimeException e) {
          failed = true;
        }
      }
    }
    if (failed || ReplayResultSet.refusalsSoFar() != refusals) {
      throw new Uncacheable("one of its types reads a column in a way that cannot be replayed");
    }
  }

  /**
   * A native query reads varchar(1) so, and a patch may bring a longer text just after that was
   * widened.
   */
  private static boolean readsOneLetter(Column column) {
    return column.extractor() instanceof BasicExtractor<?> basic
        && basic.getJavaType().getJavaTypeClass() == Character.class;
  }

  private Reading spy(WrapperOptions session) {
    GetterSpy spy = new GetterSpy();
    for (Column column : columns) {
      spy.readBy(column.reader());
      try {
        column.extractor().extract(spy, column.position(), session);
      } catch (Uncacheable e) {
        throw e;
      } catch (SQLException | RuntimeException dislikesNull) {
        // It has called its getter by then, or the rehearsal will tell.
      }
    }
    return spy.reading();
  }

  private static String foreignCode(ValueExtractor<?> extractor) {
    return Stream.of(
            extractor,
            extractor instanceof BasicExtractor<?> basic ? basic.getJavaType() : extractor)
        .map(code -> code.getClass().getName())
        .filter(name -> !name.startsWith("org.hibernate.") || name.contains("UserType"))
        .distinct()
        .collect(Collectors.joining(" "));
  }

  /** What its first result is, or null if that is no entity. */
  @Nullable EntityMappingType entity() {
    return !mapping.getDomainResults().isEmpty()
            && mapping.getDomainResults().get(0) instanceof EntityResult result
        ? result.getEntityValuedModelPart().getEntityMappingType()
        : null;
  }

  /** As opposed to some of its attributes. */
  boolean readsAnEntity() {
    return entity() != null;
  }
}
