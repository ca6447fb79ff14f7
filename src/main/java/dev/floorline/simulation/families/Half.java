package dev.floorline.simulation.families;

import java.util.stream.IntStream;

/** Defaults are chosen on the tuning half of the markets, and reported on the test half. */
public enum Half {
  TUNING,
  TEST;

  IntStream seeds(int markets) {
    return IntStream.range(0, markets).filter(seed -> seed % 2 == (this == TUNING ? 0 : 1));
  }
}
