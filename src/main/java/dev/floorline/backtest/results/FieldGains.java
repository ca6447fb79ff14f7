package dev.floorline.backtest.results;

import dev.floorline.features.FeatureSpec;
import dev.floorline.features.Field;
import dev.floorline.features.FieldSpec;
import dev.floorline.features.Terms;
import dev.floorline.report.Numbers;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The policy's gain for the busiest values of one field. A number's values are the quarters of its
 * range.
 *
 * <p>Memory is bounded as in the Space-Saving algorithm of Metwally, Agrawal and El Abbadi: when
 * the table is full, its rarer half is merged into the others. A value that enters later is ranked
 * as if it had as many earlier rows as any that was dropped, so that a busy newcomer can stay.
 */
final class FieldGains {
  static final int VALUES_LISTED = 12;
  static final int VALUES_COUNTED = 2000;

  private final Field field;

  /** The order of insertion breaks ties, so the results depend only on the order of the rows. */
  private final Map<Long, ValueGain> values = new LinkedHashMap<>();

  private final ValueGain dropped = new ValueGain("", 0);
  private long mostRowsDropped;

  FieldGains(Field field) {
    this.field = field;
  }

  /** One for each field, in order. Ready vectors have none. */
  static List<FieldGains> of(FeatureSpec features) {
    return features instanceof FieldSpec spec
        ? spec.fields().stream().map(FieldGains::new).toList()
        : List.of();
  }

  String name() {
    return field.name();
  }

  /** The totals of a term's value, for the caller to add the row to. */
  ValueGain totals(Terms terms, int term) {
    int quarter = terms.isNumeric(term) ? quarter(terms.value(term)) : 0;
    long key = terms.key(term) + quarter;
    ValueGain totals = values.get(key);
    if (totals == null) {
      if (values.size() == VALUES_COUNTED) {
        dropRarerHalf();
      }
      String label =
          field instanceof Field.Numeric number && terms.isNumeric(term)
              ? label(number, quarter)
              : terms.label(term);
      totals = new ValueGain(label, mostRowsDropped);
      values.put(key, totals);
    }
    return totals;
  }

  /** The small addition keeps a number at the start of a quarter from being rounded out of it. */
  private static int quarter(double position) {
    return Math.min(3, (int) (2 * (position + 1) + 1e-7));
  }

  private static String label(Field.Numeric field, int quarter) {
    String from = Numbers.amount(field.at(quarter / 4.0));
    String to = Numbers.amount(field.at((quarter + 1) / 4.0));
    return quarter == 0 ? "under " + to : quarter == 3 ? from + " and over" : from + " to " + to;
  }

  private void dropRarerHalf() {
    long[] ranks = values.values().stream().mapToLong(FieldGains::mostRows).sorted().toArray();
    mostRowsDropped = ranks[ranks.length / 2];
    values.values().stream().filter(this::isRare).forEachOrdered(dropped::add);
    values.values().removeIf(this::isRare);
  }

  private boolean isRare(ValueGain value) {
    return mostRows(value) <= mostRowsDropped;
  }

  private static long mostRows(ValueGain value) {
    return value.rows() + value.missedRows;
  }

  /** The busiest values, without any that may have missed half of its rows. */
  List<ValueGain> busiest() {
    return values.values().stream()
        .filter(value -> value.rows() > value.missedRows)
        .sorted(Comparator.comparingLong(ValueGain::rows).reversed())
        .limit(VALUES_LISTED)
        .toList();
  }

  /**
   * The rows that {@link #busiest} leaves out, if there are any. It is empty for a set, where one
   * row would count once for each of its rare members.
   */
  Optional<ValueGain> others() {
    List<ValueGain> busiest = busiest();
    ValueGain others = new ValueGain("(others)", 0);
    others.add(dropped);
    values.values().stream().filter(value -> !busiest.contains(value)).forEachOrdered(others::add);
    return others.rows() == 0 || field instanceof Field.Members
        ? Optional.empty()
        : Optional.of(others);
  }
}
