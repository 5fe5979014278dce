package dev.transparentcache.internal.exact;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How to read the answer to a {@link KeyLookup} from a row of another select. All numbers are
 * positions from 0.
 *
 * @param outputs for each output of the lookup, the select's output with the same value
 * @param key for each part of the lookup's key, the select's output with its value
 * @param parameters for each other parameter of the lookup, the select's with the same value
 * @param required the select's outputs that are not NULL in a row that holds an answer
 */
public record Projection(
    List<Integer> outputs,
    List<Integer> key,
    Map<Integer, Integer> parameters,
    List<Integer> required) {

  /** One for each occurrence of the lookup's table in the select whose rows hold the answer. */
  public static List<Projection> find(KeyLookup lookup, ExactQuery select) {
    List<Projection> found = new ArrayList<>();
    for (int i = 0; i < select.tables().size() && select.groups().isEmpty(); i++) {
      if (select.tables().get(i).name().equals(lookup.query().tables().get(0).name())) {
        Optional.ofNullable(new Overlay(lookup, select, i).projection()).ifPresent(found::add);
      }
    }
    return found;
  }
}
