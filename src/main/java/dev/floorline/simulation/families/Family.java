package dev.floorline.simulation.families;

import java.util.stream.IntStream;

/** A kind of random market. */
public interface Family {
  String name();

  /** The seeds of the markets in one half. */
  IntStream seeds(Half half);

  RandomMarket market(int seed);
}
