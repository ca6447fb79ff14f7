package dev.floorline.policy.adaptive.demand;

import dev.floorline.features.FieldSpec;
import dev.floorline.features.VerbatimTerms;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Moves the category values of a version 1 model to the keys of their canonical text. */
final class Version1Keys {
  private Version1Keys() {}

  /** Where several spellings become one value, the one with the most outcomes is kept. */
  static void migrate(ValueTable table, FieldSpec spec) {
    table.values().stream()
        .collect(Collectors.groupingBy(value -> value.field))
        .forEach((field, values) -> rekey(table, spec, field, values));
    Map<Long, CategoryValue> kept = new HashMap<>();
    for (CategoryValue value : table.values()) {
      kept.merge(value.key, value, (first, second) -> second.seen > first.seen ? second : first);
    }
    for (CategoryValue value : table.values()) {
      if (kept.get(value.key) != value) {
        table.remove(value);
      }
    }
  }

  private static void rekey(
      ValueTable table, FieldSpec spec, int field, List<CategoryValue> values) {
    VerbatimTerms stored =
        new VerbatimTerms(spec, field, values.stream().map(CategoryValue::label).toList());
    for (CategoryValue value : values) {
      stored
          .canonical(value.key, value.label())
          .filter(term -> term.key(0) != value.key)
          .ifPresent(term -> table.rekey(value, term.key(0), term.labelBytes(0)));
    }
  }
}
