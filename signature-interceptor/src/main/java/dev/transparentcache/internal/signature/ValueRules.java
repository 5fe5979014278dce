package dev.transparentcache.internal.signature;

import java.sql.Types;
import java.util.List;

/**
 * What one execution's values must be like for a statement's analysis to hold.
 *
 * @param clockParameters those that PostgreSQL might read as a date or time
 */
public record ValueRules(List<Integer> clockParameters, List<NumberList> numberLists) {
  /**
   * The parameters in a list of numbers. PostgreSQL gives all its items one type, so one float
   * rounds the others.
   *
   * @param hasConstants it has other items too, none of them a float
   */
  public record NumberList(List<Integer> parameters, boolean hasConstants) {
    private boolean mayRound(Object[] values) {
      Class<?> first = values[parameters.get(0)].getClass();
      boolean exact = true;
      boolean alike = !hasConstants;
      for (int parameter : parameters) {
        Object value = values[parameter];
        exact &= isExact(value);
        alike &= value.getClass() == first && (value instanceof Number || value instanceof String);
      }
      return !exact && !alike;
    }

    private static boolean isExact(Object value) {
      if (value instanceof BoundValue.Null absent) {
        return absent.sqlType() != Types.REAL
            && absent.sqlType() != Types.FLOAT
            && absent.sqlType() != Types.DOUBLE;
      }
      return value instanceof Number && !(value instanceof Double || value instanceof Float);
    }
  }

  public boolean dependsOnClock(Object[] values) {
    for (int i = 0; i < clockParameters.size(); i++) {
      if (BoundValue.namesTheClock(values[clockParameters.get(i)])) {
        return true;
      }
    }
    return false;
  }

  /** Whether a row may match although the predicates say that it cannot. */
  public boolean mayRound(Object[] values) {
    return !numberLists.isEmpty() && numberLists.stream().anyMatch(list -> list.mayRound(values));
  }
}
