package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Template;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Extends changed rows to joint tuples, one step of a template at a time. Where a step cannot be
 * taken, its slot stays empty and matches everything.
 */
final class JoinExpansion {
  private static final int MAX_TUPLES = 20_000;

  /** A tuple, and the change that it grew from. */
  record Joint(Change change, JointTuple tuple, boolean widened) {}

  private JoinExpansion() {}

  static List<Joint> expand(Template template, List<Joint> changed, Lookups lookups)
      throws SQLException {
    List<Joint> joints = changed;
    for (int slot = 1; slot <= template.steps().size(); slot++) {
      joints = step(template.steps().get(slot - 1), slot, joints, lookups);
    }
    return joints;
  }

  private static List<Joint> step(Template.Step step, int slot, List<Joint> joints, Lookups lookups)
      throws SQLException {
    List<Joint> extended = new ArrayList<>();
    Map<Joint, List<Object>> keyed = new LinkedHashMap<>();
    Set<List<String>> keyTexts = new HashSet<>();
    Set<List<Object>> asked = new HashSet<>();
    for (Joint joint : joints) {
      List<Object> key = key(joint.tuple(), step.from());
      if (key.contains(Values.Special.UNKNOWN)) {
        extended.add(widened(joint));
      } else if (!key.contains(Values.Special.NULL)) {
        List<Image> remembered = lookups.partners().find(step, key);
        if (remembered != null) {
          extend(joint, slot, remembered, extended);
          continue;
        }
        keyed.put(joint, key);
        asked.add(key);
        keyTexts.add(
            step.from().stream()
                .map(field -> Objects.requireNonNull(joint.tuple().text(field)))
                .toList());
      }
    }
    if (keyed.isEmpty()) {
      return extended;
    }

    Optional<List<Image>> images = lookups.jointRows(step, keyTexts);

    Map<List<Object>, List<Image>> byKey = new HashMap<>();
    List<Image> withUnknownKey = new ArrayList<>();
    for (Image image : images.orElse(List.of())) {
      List<Object> key = key(image, step.keyColumns());
      (key.contains(Values.Special.UNKNOWN)
              ? withUnknownKey
              : byKey.computeIfAbsent(key, absent -> new ArrayList<>()))
          .add(image);
    }
    if (images.isPresent() && withUnknownKey.isEmpty()) {
      asked.forEach(key -> lookups.partners().add(step, key, byKey.getOrDefault(key, List.of())));
    }
    keyed.forEach(
        (joint, key) -> {
          if (images.isEmpty()) {
            extended.add(widened(joint));
          } else {
            extend(
                joint,
                slot,
                Stream.concat(byKey.getOrDefault(key, List.of()).stream(), withUnknownKey.stream())
                    .toList(),
                extended);
          }
        });
    return extended;
  }

  static List<Object> key(Image row, List<Attribute> columns) {
    return key(JointTuple.of(row), columns.stream().map(column -> new Field(0, column)).toList());
  }

  private static void extend(Joint joint, int slot, List<Image> partners, List<Joint> extended) {
    if (extended.size() + partners.size() > MAX_TUPLES) {
      extended.add(widened(joint));
    } else {
      partners.forEach(
          image ->
              extended.add(
                  new Joint(joint.change(), joint.tuple().with(slot, image), joint.widened())));
    }
  }

  private static Joint widened(Joint joint) {
    return new Joint(joint.change(), joint.tuple(), true);
  }

  private static List<Object> key(JointTuple tuple, List<Field> fields) {
    return fields.stream()
        .map(tuple::value)
        .map(value -> value instanceof BigDecimal number ? number.stripTrailingZeros() : value)
        .toList();
  }
}
