package dev.floorline.policy.adaptive.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class PortableMathTest {
  @Test
  void theFastLogAndExpMatchTheStrictOnes() {
    for (double x = -30; x < 30; x += 0.0137) {
      assertThat(PortableMath.exp(x)).isCloseTo(StrictMath.exp(x), withinPercentage(1e-9));
      assertThat(PortableMath.log(StrictMath.exp(x)) - x).isBetween(-1e-11, 1e-11);
    }
  }
}
