package dev.floorline.policy.adaptive.listprice;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HintsTest {
  private final Random random = new Random(16);
  private final Hints hints = new Hints();

  /** Sixteen counters miss at most one in 17 of all prices, and never count too many. */
  @ParameterizedTest
  @ValueSource(doubles = {0.08, 0.2, 1})
  void aCommonPriceIsFoundWithinTheBoundsOfMisraAndGries(double share) {
    int common = 0;
    boolean shown = false;
    for (int all = 1; !shown; all++) {
      boolean listed = random.nextDouble() < share;
      common += listed ? 1 : 0;

      shown = hints.showsPile(listed ? 6 : random.nextDouble(1, 5));

      assertThat(shown ? common >= 30 : common - all / 17 < 30)
          .as("%s of %s prices", common, all)
          .isTrue();
    }
  }

  @Test
  void pricesThatAreSpreadOverManyTicksShowNoPile() {
    assertThat(random.ints(20_000, 100, 200).noneMatch(cents -> hints.showsPile(cents / 100.0)))
        .isTrue();
  }

  @Test
  void theTailIsShownWhenPagesStatisticPassesTheThreshold() {
    for (int run = 0; run < 20; run++) {
      hints.clear();
      PagesStatistic oracle = new PagesStatistic();
      boolean shown = false;
      for (int i = 0; !shown; i++) {
        boolean unlikely = random.nextBoolean();
        boolean sold = random.nextDouble() < (unlikely && i < 100 ? 0.1 : 0.5);

        shown = hints.showsTail(unlikely ? 0.11 : 0.13, 0.8, sold);

        if (unlikely) {
          oracle.add(sold, 0.8 * 0.195, 0.8 * 0.395);
        }

        assertThat(shown ? oracle.value() > 9.999 : oracle.value() < 10.001)
            .as("%s", oracle.value())
            .isTrue();
      }
    }
  }
}
