package dev.floorline.policy.adaptive.gain;

import static dev.floorline.policy.adaptive.gain.DenseAlgebra.basis;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.column;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.entries;
import static dev.floorline.policy.adaptive.gain.DenseAlgebra.symmetric;
import static dev.floorline.policy.adaptive.gain.Spline.SIZE;

import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * The exact joint posterior of several curves, with a free level for each stratum, as an oracle.
 * Curve 0 is the segment's, and the others are departures from it.
 */
final class BatchRegression {
  private final int curves;
  private final SimpleMatrix information;
  private final SimpleMatrix moments;
  private SimpleMatrix mean;
  private SimpleMatrix covariance;

  BatchRegression(int curves, int strata) {
    this.curves = curves;
    information = new SimpleMatrix(curves * SIZE + strata, curves * SIZE + strata);
    moments = new SimpleMatrix(curves * SIZE + strata, 1);
  }

  private SimpleMatrix row(double relativeFloor, int... departures) {
    SimpleMatrix x = basis(relativeFloor);
    SimpleMatrix row = new SimpleMatrix(moments.getNumRows(), 1);
    row.insertIntoThis(0, 0, x);
    for (int curve : departures) {
      row.insertIntoThis(curve * SIZE, 0, x);
    }
    return row;
  }

  void add(int stratum, double relativeFloor, double response, double weight, int... departures) {
    double[] row = entries(row(relativeFloor, departures));
    row[curves * SIZE + stratum] = 1;
    int[] used = IntStream.range(0, row.length).filter(i -> row[i] != 0).toArray();
    for (int i : used) {
      moments.set(i, moments.get(i) + weight * row[i] * response);
      for (int j : used) {
        information.set(i, j, information.get(i, j) + weight * row[i] * row[j]);
      }
    }
  }

  /** Finds the posterior, given the scale of each curve's prior. */
  void solve(GainPrior prior, double noise, double... scales) {
    SimpleMatrix precision = information.createLike();
    for (int curve = 0; curve < curves; curve++) {
      SimpleMatrix own = symmetric(prior.covariance).scale(scales[curve] * scales[curve]);
      precision.insertIntoThis(curve * SIZE, curve * SIZE, own.invert());
    }
    SimpleMatrix priorMean = moments.createLike();
    priorMean.insertIntoThis(0, 0, column(prior.mean));
    covariance = precision.plus(information.divide(noise)).invert();
    mean = covariance.mult(precision.mult(priorMean).plus(moments.divide(noise)));
  }

  double mean(double relativeFloor, int... departures) {
    return row(relativeFloor, departures).dot(mean);
  }

  double deviation(double relativeFloor, int... departures) {
    SimpleMatrix row = row(relativeFloor, departures);
    return Math.sqrt(row.dot(covariance.mult(row)));
  }
}
