package dev.floorline.export;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The rules of one model group.
 *
 * @param rules the floor for each key, which has a value or a wildcard for each dimension. One key
 *     is all wildcards.
 */
record FloorTable(List<Dimension> dimensions, Map<List<String>, Double> rules) {
  static final String WILDCARD = "*";
  static final String DELIMITER = "|";

  /**
   * Prebid's matching order: the fewest wildcards first, and among those the leftmost exact field.
   * Each pattern has a bit set for a wildcard, with the leftmost field as its highest bit.
   */
  static int[] matchingOrder(int dimensions) {
    return IntStream.range(0, 1 << dimensions)
        .boxed()
        .sorted(Comparator.comparingInt(Integer::bitCount))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** The values, with wildcards where the pattern has them. */
  static List<String> key(List<String> values, int pattern) {
    List<String> key = new ArrayList<>(values);
    for (int i = 0; i < key.size(); i++) {
      if ((pattern >> (key.size() - 1 - i) & 1) == 1) {
        key.set(i, WILDCARD);
      }
    }
    return key;
  }

  /** The floor that Prebid would give an impression. */
  double floor(SampledImpression impression) {
    List<String> values = impression.values(dimensions);
    for (int pattern : matchingOrder(values.size())) {
      Double floor = rules.get(key(values, pattern));
      if (floor != null) {
        return floor;
      }
    }
    throw new IllegalStateException("the table has no rule of wildcards");
  }

  /** The floor of an impression that matches no other rule. */
  double defaultFloor() {
    return requireNonNull(rules.get(Collections.nCopies(dimensions.size(), WILDCARD)));
  }

  FloorTable withFloors(DoubleUnaryOperator change) {
    Map<List<String>, Double> changed = new LinkedHashMap<>();
    rules.forEach((key, floor) -> changed.put(key, change.applyAsDouble(floor)));
    return new FloorTable(dimensions, changed);
  }
}
