package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.rows.Reading;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.hibernate.type.descriptor.java.BigDecimalJavaType;
import org.hibernate.type.descriptor.java.BooleanJavaType;
import org.hibernate.type.descriptor.java.DoubleJavaType;
import org.hibernate.type.descriptor.java.IntegerJavaType;
import org.hibernate.type.descriptor.java.LongJavaType;
import org.hibernate.type.descriptor.java.ShortJavaType;
import org.hibernate.type.descriptor.java.StringJavaType;
import org.hibernate.type.descriptor.jdbc.BasicExtractor;
import org.hibernate.type.descriptor.jdbc.BigIntJdbcType;
import org.hibernate.type.descriptor.jdbc.BooleanJdbcType;
import org.hibernate.type.descriptor.jdbc.DoubleJdbcType;
import org.hibernate.type.descriptor.jdbc.IntegerJdbcType;
import org.hibernate.type.descriptor.jdbc.LongVarcharJdbcType;
import org.hibernate.type.descriptor.jdbc.NumericJdbcType;
import org.hibernate.type.descriptor.jdbc.SmallIntJdbcType;
import org.hibernate.type.descriptor.jdbc.VarcharJdbcType;

/**
 * The columns whose extractor returns just what its getter did. A hit takes those cells as they
 * are, since calling the extractors would cost it a third of its time.
 */
final class PlainColumns {
  /** By the exact classes of the JDBC type and the Java type. */
  private static final Set<List<Class<?>>> PLAIN =
      Set.of(
          List.of(VarcharJdbcType.class, StringJavaType.class),
          List.of(LongVarcharJdbcType.class, StringJavaType.class),
          List.of(IntegerJdbcType.class, IntegerJavaType.class),
          List.of(BigIntJdbcType.class, LongJavaType.class),
          List.of(SmallIntJdbcType.class, ShortJavaType.class),
          List.of(BooleanJdbcType.class, BooleanJavaType.class),
          List.of(DoubleJdbcType.class, DoubleJavaType.class),
          List.of(NumericJdbcType.class, BigDecimalJavaType.class));

  private PlainColumns() {}

  /** For each position in Hibernate's array of values, the slot of such a column, or -1. */
  static int[] slots(JdbcValuesMapping mapping, Reading reading) {
    int[] slots = new int[mapping.getRowSize()];
    Arrays.fill(slots, -1);
    List<Integer> columns = reading.slots().stream().map(Reading.Slot::column).toList();
    for (SqlSelection selection : mapping.getSqlSelections()) {
      int slot = columns.indexOf(selection.getJdbcResultSetIndex());
      if (slot == columns.lastIndexOf(selection.getJdbcResultSetIndex())
          && selection.getJdbcValueExtractor() instanceof BasicExtractor<?> extractor
          && PLAIN.contains(
              List.of(extractor.getJdbcType().getClass(), extractor.getJavaType().getClass()))) {
        slots[selection.getValuesArrayPosition()] = slot;
      }
    }
    return slots;
  }
}
