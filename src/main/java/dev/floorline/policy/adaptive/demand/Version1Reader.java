package dev.floorline.policy.adaptive.demand;

import static dev.floorline.policy.adaptive.demand.WeightLayout.INTERCEPT;

import dev.floorline.policy.adaptive.statistics.PriorScales;
import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;

/**
 * Reads version 1 of the stored model into the present one, keeping its demand curves.
 *
 * <p>Version 1 had no bid model, so nearly every impression is taken to get a bid. Its price score
 * had a smooth shape besides the curves. The line that fits that shape goes into the slope and the
 * intercept, as {@link Version1Weights} describes, and the rest into the base curve. The knots,
 * cliffs and market shift mean the same in both versions. Variances are carried over with the
 * means, so that an outcome moves the model about as far as it did before.
 *
 * <p>The constants here describe version 1, and can never change.
 */
final class Version1Reader {
  private static final double VALUE_CURVE = 0.33;
  private static final double BASE_CURVE = 0.2;
  private static final double LEAST_CURVE_SCALE = 0.22;

  // The longest ordinary run of no-sales was the first of these plus that many average runs.
  private static final double ORDINARY_RUN = 50;
  private static final double ORDINARY_RUN_FACTOR = 10;

  /** As mean and variance, this gives a bid a chance of 99.7%, which a few probes can overturn. */
  private static final double BID_SCORE = 9;

  /** The base curve is stored this far beyond the span, in log price. */
  private static final double SHAPE_MARGIN = 1;

  private final DemandModel model;
  private final Version1Weights weights;

  /** For each field, what one unit of a curve added to the score, or 0 if it was switched off. */
  private final double[] curveScales;

  Version1Reader(DemandModel model) {
    this.model = model;
    weights = new Version1Weights(model.axis);
    curveScales = new double[model.baseField + 1];
  }

  /** Reads part 0, from after the counts that both versions start with. */
  void readShared(ByteBuffer in) {
    model.markup = in.getDouble();
    model.curveScales.read(in);
    new PriorScales(model.baseField, 0).read(in); // These scaled the priors of new offsets.
    new PriorScales(1, 0).read(in); // This was the pace of drift.
    weights.read(in, model.layout);
    model.base.readKnots(in, in.getShort(), in.get());
    model.cliffs.read(in);
    in.getLong(); // This was the state of another test for a change.
    model.shift.read(in);
    model.reveals.read(in);
    float ordinaryRun = in.getFloat(in.position() + Integer.BYTES);
    model.noSales.read(in);

    double averageRun = (ordinaryRun - ORDINARY_RUN) / ORDINARY_RUN_FACTOR;
    model.sales = ordinaryRun == 0 ? 0 : (long) Math.ceil(model.outcomes / (1 + averageRun));
    model.bids.assume(BID_SCORE, BID_SCORE);
    model.assumedBidChance = model.bids.usualChance();
    migrateCurveScales();
    Line line = fitShape();
    weights.migrateTo(model.weights, line.level, line.tilt);
    model.usualLocation = model.axis.centre() + model.weights.mean(INTERCEPT) / model.slope();
    model.markup += weights.location() - model.usualLocation;
    migrateBaseCurve(line);
  }

  private void migrateCurveScales() {
    for (int field = 0; field < curveScales.length; field++) {
      double scale = model.curveScales.of(field);
      boolean on = scale >= LEAST_CURVE_SCALE;
      curveScales[field] = on ? scale * (field == model.baseField ? BASE_CURVE : VALUE_CURVE) : 0;
      // The base curve must be on, because it takes over the shape's bends.
      double least = model.tuning.leastCurveScale();
      double present = curveScales[field] / model.tuning.basis().curveUnit();
      model.curveScales.set(
          field, on || field == model.baseField ? Math.max(present, 2 * least) : least / 2);
    }
  }

  /** The score level + tilt · (ℓ − centre) at the log price ℓ. */
  private record Line(double level, double tilt) {}

  /**
   * Fits a line to the shape by weighted least squares. A knot's weight is the precision that the
   * base curve has gained there, so the line fits where floors have been.
   */
  private Line fitShape() {
    PriceAxis axis = model.axis;
    PriceCurve base = model.base;
    double total = 0;
    double sumX = 0;
    double sumY = 0;
    double sumXx = 0;
    double sumXy = 0;
    for (int knot = base.firstKnot(); knot <= base.lastKnot(); knot++) {
      double weight = Math.max(0, 1 / base.storedVariance(knot) - 1);
      double x = knot * axis.step() - axis.centre();
      double y = weights.shape(knot * axis.step());
      total += weight;
      sumX += weight * x;
      sumY += weight * y;
      sumXx += weight * x * x;
      sumXy += weight * x * y;
    }
    if (total == 0) {
      return new Line(0, 0);
    }
    // A knot stands for a whole cell, whose variance keeps the fit defined if one has all weight.
    double squares = sumXx - sumX * sumX / total + total * axis.step() * axis.step() / 12;
    double fitted = (sumXy - sumX * sumY / total) / squares;
    double tilt = Math.min(fitted, weights.slope() - model.tuning.leastSlope());
    return new Line((sumY - tilt * sumX) / total, tilt);
  }

  /** Adds to the base curve what the line leaves of the shape, and keeps the curve's variance. */
  private void migrateBaseCurve(Line line) {
    PriceAxis axis = model.axis;
    PriceCurve base = model.base;
    double storedScale = curveScales[model.baseField];
    double scale = model.curveScale(model.baseField);
    double shift = model.shift.logFactor();
    int from = (int) axis.inKnots(-axis.span() - Math.max(0, shift) - SHAPE_MARGIN);
    int to = (int) axis.inKnots(Math.max(0, -shift) + SHAPE_MARGIN);
    base.store(Math.min(from, base.firstKnot()), Math.max(to, base.lastKnot()));
    for (int knot = base.firstKnot(); knot <= base.lastKnot(); knot++) {
      double logPrice = knot * axis.step();
      double rest = weights.shape(logPrice) - line.level - line.tilt * (logPrice - axis.centre());
      base.setMean(knot, (storedScale * base.storedMean(knot) + rest) / scale);
    }
    double ratio = Math.max(storedScale, BASE_CURVE * LEAST_CURVE_SCALE) / scale;
    base.scaleCovariance(ratio * ratio);
    // The scale now multiplies the shape too, which its stored variance did not allow for. It
    // starts as known, and process noise frees it again.
    model.curveScales.setVariance(model.baseField, 0);
  }

  /** Reads one category value of a page. */
  CategoryValue readValue(ByteBuffer in) {
    long key = in.getLong();
    int field = in.get();
    Part.require(field >= 0 && field < model.baseField, "its parts don't belong together");
    byte[] label = new byte[in.getChar()];
    in.get(label);
    double ratio = curveScales[field] > 0 ? curveScales[field] / model.curveScale(field) : 1;
    CategoryValue value =
        new CategoryValue(key, field, label, (float) (ratio * in.getFloat()), model.axis);
    in.get(); // This chose between two priors for the curve.
    // An offset is in log price, and adds to the score in proportion to the slope.
    double stretch = weights.slope() / model.slope();
    value.offset = (float) (stretch * in.getFloat());
    value.offsetVariance = (float) (stretch * stretch * in.getFloat());
    int weight = in.get();
    value.weight = weight == 0 ? 0 : weights.presentIndex(weight);
    value.seen = in.getInt();
    in.getLong(); // These were two hints for the search.
    in.getLong(); // This was the state of another test for a change.
    value.readKnots(in, in.getShort(), in.get());
    return value;
  }
}
