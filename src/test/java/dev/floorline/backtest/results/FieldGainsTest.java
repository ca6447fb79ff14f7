package dev.floorline.backtest.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.floorline.backtest.results.ValueGain.Finding;
import dev.floorline.features.Field;
import dev.floorline.features.FieldSpec;
import dev.floorline.features.Terms;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FieldGainsTest {
  /** Gives the field one row for each value, on which the policy leads by 1. */
  private static FieldGains count(Field field, Stream<?> values) {
    FieldSpec spec = new FieldSpec(List.of(field), 2);
    FieldGains gains = new FieldGains(field);
    values.forEachOrdered(
        value -> {
          Terms terms = spec.encode(Map.of(field.name(), value), 0);
          for (int term = 0; term < terms.size(); term++) {
            gains.totals(terms, term).add(0, 3, 2);
          }
        });
    return gains;
  }

  @Test
  void findsTheBusyValuesAmongManyRareOnesAndLosesNoRow() {
    Stream<String> users =
        IntStream.range(0, 200_000)
            .mapToObj(i -> i % 50 == 0 ? "early" : i > 150_000 && i % 50 == 1 ? "late" : "u" + i);

    FieldGains gains = count(new Field.Category(List.of("user")), users);

    assertThat(gains.busiest())
        .extracting(value -> value.value, ValueGain::rows)
        .containsExactly(tuple("early", 4000L), tuple("late", 1000L));
    assertThat(gains.busiest().get(0).missedRows).isZero();
    assertThat(gains.busiest().get(1).missedRows).isBetween(1L, 200L);
    assertThat(gains.others().orElseThrow().rows()).isEqualTo(195_000);
    assertThat(gains.others().orElseThrow().lead()).isEqualTo(195_000);
  }

  @Test
  void cutsANumbersRangeIntoQuarters() {
    Field linear = new Field.Numeric("viewability", 0.2, 1, false);
    Field log = new Field.Numeric("size", 1, 10_000, true);

    assertThat(count(linear, Stream.of(0, 0.39, 0.4, 0.6, 0.79, 0.8, 7, "")).busiest())
        .extracting(value -> value.value + ": " + value.rows())
        .containsExactlyInAnyOrder(
            "under 0.4: 2", "0.4 to 0.6: 1", "0.6 to 0.8: 2", "0.8 and over: 2", ": 1");
    assertThat(count(log, Stream.of(10, 99, 100)).busiest())
        .extracting(value -> value.value + ": " + value.rows())
        .containsExactly("10 to 100: 2", "100 to 1,000: 1");
  }

  @Test
  void countsARowUnderEachMemberOfASetAndHasNoOthers() {
    Stream<String> sets = IntStream.range(0, 100).mapToObj(i -> "cars,golf,rare" + i);

    FieldGains gains = count(new Field.Members("interests"), sets);

    assertThat(gains.busiest()).hasSize(12).extracting(ValueGain::rows).startsWith(100L, 100L, 1L);
    assertThat(gains.others()).isEmpty();
  }

  /** Nine changed rows in ten gain a little, and the tenth loses as much as they gained. */
  @Test
  void seldomCallsSkewedNoiseAGainOrALoss() {
    Random random = new Random(1);
    int called = 0;
    for (int trial = 0; trial < 1000; trial++) {
      ValueGain value = new ValueGain("a", 0);
      for (int row = 0; row < 600; row++) {
        boolean changed = random.nextInt(5) == 0;
        value.add(row / 50, !changed ? 9 : random.nextInt(10) == 0 ? 0 : 10, 9);
      }
      called += value.finding() == Finding.UNCLEAR ? 0 : 1;
    }
    assertThat(called).isBetween(25, 80);
  }

  @Test
  void aFewChangedRowsProveNothingHoweverAlikeTheyAre() {
    ValueGain value = new ValueGain("a", 0);
    for (int row = 0; row < 12_000; row++) {
      value.add(row / 1000, row % 500 == 0 ? 2 : 1, 1);
    }
    assertThat(value.finding()).isEqualTo(Finding.TOO_FEW_ROWS);
  }
}
