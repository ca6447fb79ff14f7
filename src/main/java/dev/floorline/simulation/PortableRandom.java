package dev.floorline.simulation;

import java.util.List;
import java.util.SplittableRandom;
import org.hipparchus.util.FastMath;

/**
 * Random draws that are the same on every JDK. The JDK's own normal draws differ between releases,
 * so these are made from uniform ones by Marsaglia's polar method.
 */
public final class PortableRandom {
  private final SplittableRandom random;
  private double spare = Double.NaN;

  public PortableRandom(long seed) {
    random = new SplittableRandom(seed);
  }

  public long nextLong() {
    return random.nextLong();
  }

  public boolean nextBoolean() {
    return nextLong() < 0;
  }

  /** A draw from 0 up to but not including 1. */
  public double uniform() {
    return (nextLong() >>> 11) * 0x1p-53;
  }

  /** A draw from {@code low} up to but not including {@code high}. */
  public double uniform(double low, double high) {
    return low + (high - low) * uniform();
  }

  /** A draw between two positive numbers that is uniform on a log scale. */
  public double logUniform(double low, double high) {
    return low * FastMath.pow(high / low, uniform());
  }

  /** A whole number from 0 up to but not including {@code bound}. */
  public int below(int bound) {
    return (int) (uniform() * bound);
  }

  /** An element of a list, each with the same chance. */
  public <T> T oneOf(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  public double normal() {
    if (!Double.isNaN(spare)) {
      double draw = spare;
      spare = Double.NaN;
      return draw;
    }
    while (true) {
      double u = nextLong() * 0x1p-63;
      double v = nextLong() * 0x1p-63;
      double squares = u * u + v * v;
      if (squares > 0 && squares < 1) {
        double stretch = Math.sqrt(-2 * FastMath.log(squares) / squares);
        spare = v * stretch;
        return u * stretch;
      }
    }
  }

  /** A point uniform on the sphere of this radius. */
  double[] onSphere(int dimension, double radius) {
    double[] point = new double[dimension];
    double squares = 0;
    for (int i = 0; i < dimension; i++) {
      point[i] = normal();
      squares += point[i] * point[i];
    }
    double stretch = radius / Math.sqrt(squares);
    for (int i = 0; i < dimension; i++) {
      point[i] *= stretch;
    }
    return point;
  }
}
