package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.rows.Reading;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.exec.internal.AbstractJdbcParameter;
import org.hibernate.sql.exec.internal.JdbcParameterImpl;
import org.hibernate.sql.exec.internal.SqlTypedMappingJdbcParameter;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.hibernate.type.descriptor.java.BigDecimalJavaType;
import org.hibernate.type.descriptor.java.BooleanJavaType;
import org.hibernate.type.descriptor.java.DoubleJavaType;
import org.hibernate.type.descriptor.java.IntegerJavaType;
import org.hibernate.type.descriptor.java.LongJavaType;
import org.hibernate.type.descriptor.java.ShortJavaType;
import org.hibernate.type.descriptor.java.StringJavaType;
import org.hibernate.type.descriptor.jdbc.BasicBinder;
import org.hibernate.type.descriptor.jdbc.BasicExtractor;
import org.hibernate.type.descriptor.jdbc.BigIntJdbcType;
import org.hibernate.type.descriptor.jdbc.BooleanJdbcType;
import org.hibernate.type.descriptor.jdbc.DoubleJdbcType;
import org.hibernate.type.descriptor.jdbc.IntegerJdbcType;
import org.hibernate.type.descriptor.jdbc.LongVarcharJdbcType;
import org.hibernate.type.descriptor.jdbc.NumericJdbcType;
import org.hibernate.type.descriptor.jdbc.SmallIntJdbcType;
import org.hibernate.type.descriptor.jdbc.VarcharJdbcType;
import org.jspecify.annotations.Nullable;

/**
 * The types whose values Hibernate passes between entity and driver as they are. A hit takes those
 * without their binders and extractors, which would cost it a third of its time.
 */
final class PlainTypes {
  /** From the exact class of a JDBC type to that of its Java type. */
  private static final Map<Class<?>, Class<?>> PLAIN =
      Map.of(
          VarcharJdbcType.class,
          StringJavaType.class,
          LongVarcharJdbcType.class,
          StringJavaType.class,
          IntegerJdbcType.class,
          IntegerJavaType.class,
          BigIntJdbcType.class,
          LongJavaType.class,
          SmallIntJdbcType.class,
          ShortJavaType.class,
          BooleanJdbcType.class,
          BooleanJavaType.class,
          DoubleJdbcType.class,
          DoubleJavaType.class,
          NumericJdbcType.class,
          BigDecimalJavaType.class);

  private PlainTypes() {}

  /** What the driver would get, or null unless every parameter is of such a type and not NULL. */
  static Object @Nullable [] values(
      List<JdbcParameterBinder> binders, JdbcParameterBindings bindings) {
    Object[] values = new Object[binders.size()];
    for (int i = 0; i < values.length; i++) {
      JdbcParameterBinder binder = binders.get(i);
      JdbcParameterBinding binding =
          binder.getClass() == JdbcParameterImpl.class
                  || binder.getClass() == SqlTypedMappingJdbcParameter.class
              ? bindings.getBinding((AbstractJdbcParameter) binder)
              : null;
      if (binding == null
          || binding.getBindType() == null
          || !(binding.getBindType().getJdbcValueBinder() instanceof BasicBinder<?> plain)
          || PLAIN.get(plain.getJdbcType().getClass()) != plain.getJavaType().getClass()
          || !plain.getJavaType().getJavaTypeClass().isInstance(binding.getBindValue())) {
        return null;
      }
      values[i] = binding.getBindValue();
    }
    return values;
  }

  /** For each position in Hibernate's array of values, the slot of such a column, or -1. */
  static int[] slots(JdbcValuesMapping mapping, Reading reading) {
    int[] slots = new int[mapping.getRowSize()];
    Arrays.fill(slots, -1);
    List<Integer> columns = reading.slots().stream().map(Reading.Slot::column).toList();
    for (SqlSelection selection : mapping.getSqlSelections()) {
      int slot = columns.indexOf(selection.getJdbcResultSetIndex());
      if (slot == columns.lastIndexOf(selection.getJdbcResultSetIndex())
          && selection.getJdbcValueExtractor() instanceof BasicExtractor<?> extractor
          && PLAIN.get(extractor.getJdbcType().getClass()) == extractor.getJavaType().getClass()) {
        slots[selection.getValuesArrayPosition()] = slot;
      }
    }
    return slots;
  }
}
