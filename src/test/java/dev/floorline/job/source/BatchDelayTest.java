package dev.floorline.job.source;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BatchDelayTest {
  private final BatchDelay delay = new BatchDelay();

  @Test
  void itGrowsWithNewBackPressureOnlyAndHasALimit() {
    delay.update(60_000, 0);
    assertThat(delay.millis()).isZero();
    delay.update(0, 30);
    assertThat(delay.millis()).isEqualTo(60);
    delay.update(0, 30);
    assertThat(delay.millis()).isEqualTo(60);
    delay.update(0, 3_600_000);
    assertThat(delay.millis()).isEqualTo(400);
  }

  @Test
  void itEndsHalfAMinuteAfterEvenAnHourOfBackPressure() {
    delay.update(0, 3_600_000);
    delay.update(10_000, 3_600_000);
    assertThat(delay.millis()).isEqualTo(147);
    delay.update(20_000, 3_600_000);
    assertThat(delay.millis()).isLessThan(MiniBatchOperator.TICK_MILLIS);
  }
}
