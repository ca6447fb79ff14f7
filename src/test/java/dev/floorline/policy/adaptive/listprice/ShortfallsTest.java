package dev.floorline.policy.adaptive.listprice;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.policy.adaptive.gain.GrowingEstimator;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ShortfallsTest {
  private static final long OWNER = 1;

  private final Random random = new Random(15);
  private final Shortfalls shortfalls = new Shortfalls();

  @Test
  void aSliceFailsWhenPagesStatisticPassesTheThreshold() {
    for (int run = 0; run < 20; run++) {
      PagesStatistic[] oracle = {new PagesStatistic(), new PagesStatistic()};
      int failing = -1;
      int format = 0;
      for (int i = 0; failing < 0 && i < 1000; i++) {
        format = random.nextInt(2);
        double chance = random.nextDouble(0.2, 0.8);
        boolean sold = random.nextDouble() < (format == 1 && i > 100 ? 0.15 * chance : chance);

        failing =
            shortfalls.learn(GrowingEstimator.context(OWNER, 2 + format), OWNER, chance, sold);

        oracle[format].add(sold, chance, 0.15 * chance);
        assertThat(failing).isEqualTo(oracle[format].value() > 14 ? 2 : -1);
      }
      assertThat(failing).isEqualTo(2);
      assertThat(format).isEqualTo(1);
    }
  }

  @Test
  void neitherTheSegmentNorTheOwnerOfThePriceCanFail() {
    for (int i = 0; i < 200; i++) {
      assertThat(shortfalls.learn(GrowingEstimator.context(OWNER), OWNER, 0.8, false))
          .isEqualTo(-1);
    }
  }
}
