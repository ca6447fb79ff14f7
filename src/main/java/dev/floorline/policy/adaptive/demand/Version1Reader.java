package dev.floorline.policy.adaptive.demand;

import static dev.floorline.policy.adaptive.demand.WeightLayout.FIRST_FEATURE;
import static dev.floorline.policy.adaptive.demand.WeightLayout.INTERCEPT;
import static dev.floorline.policy.adaptive.demand.WeightLayout.SLOPE;

import dev.floorline.policy.adaptive.statistics.PortableMath;
import dev.floorline.policy.adaptive.statistics.PriorScales;
import dev.floorline.policy.adaptive.storage.Part;
import java.nio.ByteBuffer;

/**
 * Reads version 1 of the stored model into the present one, keeping its demand curves.
 *
 * <p>Version 1 had no bid model, and its score at the log price ℓ was (location − ℓ) / σ + shape(ℓ)
 * + curves(ℓ), with a linear spline as the shape. So the slope becomes 1 / σ, the location's
 * weights are divided by σ, the shape is added to the base curve, and nearly every impression is
 * taken to get a bid. The knots, cliffs and market shift mean the same in both versions. The
 * weights' covariance does not, and is replaced by one that lets a model leave a poor fit.
 *
 * <p>The constants here describe version 1, and can never change.
 */
final class Version1Reader {
  private static final int LOG_SPREAD = 0;
  private static final int FIRST_SHAPE_KNOT = 2;
  private static final double SHAPE_SPACING = 0.7;
  private static final int MOST_SHAPE_KNOTS = 16;
  private static final int MOST_CORRELATED = 112;
  private static final double VALUE_CURVE = 0.33;
  private static final double BASE_CURVE = 0.2;
  private static final double LEAST_CURVE_SCALE = 0.22;

  // The longest ordinary run of no-sales was the first of these plus that many average runs.
  private static final double ORDINARY_RUN = 50;
  private static final double ORDINARY_RUN_FACTOR = 10;

  /** The migrated weights are as sure as this many outcomes would make them, at most. */
  private static final double MOST_EVIDENCE = 400;

  /** As mean and variance, this gives a bid a chance of 99.7%, which a few probes can overturn. */
  private static final double BID_SCORE = 9;

  /** The base curve is stored this far beyond the span, in log price. */
  private static final double SHAPE_MARGIN = 1;

  private final DemandModel model;
  private final int shapeKnots;

  /** For each field, what one unit of a curve added to the score, or 0 if it was switched off. */
  private final double[] curveScales;

  private double[] means = {};

  Version1Reader(DemandModel model) {
    this.model = model;
    double cells = Math.ceil(model.axis.span() / SHAPE_SPACING);
    shapeKnots = 1 + (int) PortableMath.clamp(cells, 1, MOST_SHAPE_KNOTS - 1);
    curveScales = new double[model.baseField + 1];
  }

  /** Reads part 0, from after the counts that both versions start with. */
  void readShared(ByteBuffer in) {
    model.markup = in.getDouble();
    model.curveScales.read(in);
    new PriorScales(model.baseField, 0).read(in); // These scaled the priors of new offsets.
    new PriorScales(1, 0).read(in); // This was the pace of drift.
    readWeights(in);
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
    migrateWeights();
    model.usualLocation = means[INTERCEPT];
    addShapeToBaseCurve();
  }

  private void readWeights(ByteBuffer in) {
    int size = in.getInt();
    int own = model.layout.size() + shapeKnots;
    Part.require(size == own || (size > own && size <= MOST_CORRELATED), "it has other features");
    means = Part.getDoubles(in, new double[size]);
    // Two working vectors follow, then half of the covariance and the other variances.
    int correlated = Math.min(size, MOST_CORRELATED);
    Part.getDoubles(in, new double[3 * size + correlated * (correlated - 1) / 2]);
  }

  private void migrateCurveScales() {
    for (int field = 0; field < curveScales.length; field++) {
      double scale = model.curveScales.of(field);
      boolean on = scale >= LEAST_CURVE_SCALE;
      curveScales[field] = on ? scale * (field == model.baseField ? BASE_CURVE : VALUE_CURVE) : 0;
      // The base curve must be on, because it takes over the shape.
      double least = model.tuning.leastCurveScale();
      double present = curveScales[field] / model.tuning.basis().curveUnit();
      model.curveScales.set(
          field, on || field == model.baseField ? Math.max(present, 2 * least) : least / 2);
    }
  }

  private double slope() {
    return PortableMath.exp(-means[LOG_SPREAD]);
  }

  private void migrateWeights() {
    double[] migrated = new double[means.length - shapeKnots];
    double[] variances = new double[migrated.length];
    double evidence = Math.min(MOST_EVIDENCE, (double) model.sales);
    for (int i = 0; i < migrated.length; i++) {
      migrated[i] = slope() * means[i < FIRST_FEATURE ? i : i + shapeKnots];
      double prior = i < model.layout.size() ? model.layout.priorVariance(i) : 1;
      // A feature's weight takes part in about a tenth of the outcomes.
      variances[i] = 1 / (1 / prior + (i < FIRST_FEATURE ? evidence : evidence / 10));
    }
    migrated[SLOPE] = slope();
    migrated[INTERCEPT] -= slope() * model.axis.centre();
    model.weights.reset(migrated, variances);
    model.weights.addOuterProduct(migrated, 1 / (10 + evidence / 10));
  }

  private void addShapeToBaseCurve() {
    PriceAxis axis = model.axis;
    PriceCurve base = model.base;
    double shift = model.shift.logFactor();
    int from = (int) axis.inKnots(-axis.span() - Math.max(0, shift) - SHAPE_MARGIN);
    int to = (int) axis.inKnots(Math.max(0, -shift) + SHAPE_MARGIN);
    base.store(Math.min(from, base.firstKnot()), Math.max(to, base.lastKnot()));
    for (int knot = base.firstKnot(); knot <= base.lastKnot(); knot++) {
      double score = curveScales[model.baseField] * base.storedMean(knot) + shape(knot);
      base.setMean(knot, score / model.curveScale(model.baseField));
    }
  }

  private double shape(int knot) {
    double along = 1 + knot * model.axis.step() / model.axis.span();
    double at = PortableMath.clamp(along, 0, 1) * (shapeKnots - 1);
    int below = Math.min((int) at, shapeKnots - 2);
    double lower = means[FIRST_SHAPE_KNOT + below];
    return lower + (at - below) * (means[FIRST_SHAPE_KNOT + below + 1] - lower);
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
    value.offset = in.getFloat();
    value.offsetVariance = in.getFloat();
    int weight = in.get();
    value.weight = weight == 0 ? 0 : weight - shapeKnots;
    value.seen = in.getInt();
    in.getLong(); // These were two hints for the search.
    in.getLong(); // This was the state of another test for a change.
    value.readKnots(in, in.getShort(), in.get());
    return value;
  }
}
