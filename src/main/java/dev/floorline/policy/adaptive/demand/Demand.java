package dev.floorline.policy.adaptive.demand;

import dev.floorline.features.Features;
import dev.floorline.features.Terms;
import dev.floorline.policy.adaptive.statistics.Normal;
import dev.floorline.policy.adaptive.statistics.SparseVector;
import org.jspecify.annotations.Nullable;

/**
 * The demand for one impression, as a {@link DemandModel} predicts it. The impression gets a bid if
 * its <em>bid score</em> beats standard normal noise, and that bid reaches a price if the <em>price
 * score</em> there does. Log prices here are net of the {@link MarketShift}.
 *
 * <p>An instance is not thread-safe, and is valid only until the model learns its next outcome.
 */
public final class Demand {
  /**
   * The price score at one knot. Its variance leaves out that of the correlated weights, which all
   * impressions share and soon learn.
   *
   * @param explorationVariance the variance that optimism acts on, which discounts rare values
   */
  public record Score(double mean, double variance, double explorationVariance) {
    /** The chance that a bid reaches the price is Φ of this. */
    public double z() {
      return mean / Math.sqrt(1 + variance);
    }
  }

  /**
   * A log price inside a cell.
   *
   * @param position where in the cell it lies, from 0 to 1
   * @param fall the share of the cell's fall in demand that lies below it
   */
  public record Point(int cell, double position, double fall, Score lower, Score upper) {
    double mean() {
      return lower.mean + fall * (upper.mean - lower.mean);
    }

    double variance() {
      return lower.variance + fall * (upper.variance - lower.variance);
    }
  }

  private record Curve(PriceCurve curve, float scale, float familiarity, @Nullable Curve next) {}

  /** The chance that the impression gets any bid. */
  public final double bidChance;

  /** The coefficients of the correlated weights, other than the slope, in the price score. */
  final SparseVector priceRow;

  final Features features;

  /** What is known of each term: null for a number, and for a value that is not in the table. */
  final @Nullable CategoryValue[] values;

  private final DemandModel model;
  private final double slope;
  private final double centreScore;
  private @Nullable Curve curves;
  private double roughness;
  private double offset;
  private double offsetVariance;
  private double offsetExploration;

  /**
   * Predicts one impression.
   *
   * @param values what {@link DemandModel#find} gives for the features
   * @param allCurves whether the curves of fields that are switched off count too
   */
  Demand(
      DemandModel model, Features features, @Nullable CategoryValue[] values, boolean allCurves) {
    this.model = model;
    this.features = features;
    this.values = values;
    slope = model.slope();
    priceRow = model.layout.priceRow(features);
    if (allCurves || model.hasCurves(model.baseField)) {
      addCurve(model.base, model.curveScale(model.baseField), 1);
    }
    for (int i = 0; i < values.length; i++) {
      Terms terms = (Terms) features;
      if (values[i] != null) {
        addValue(values[i], terms.value(i), allCurves);
      } else if (!terms.isNumeric(i)) {
        addUnseen(terms.field(i), terms.value(i));
      }
    }
    model.interactions.predict(this);
    centreScore = model.weights.mean(priceRow) + slope * offset;
    double shrinkage = model.inAuctions ? model.bids.locationShrinkage() : 1;
    bidChance = model.bids.chance(features, values, shrinkage * relativeLocation());
  }

  private void addValue(CategoryValue value, double x, boolean allCurves) {
    float familiarity = value.seen / (value.seen + (float) model.tuning.familiarCount());
    if (allCurves || model.hasCurves(value.field)) {
      addCurve(value, x * model.curveScale(value.field) * value.curveScale, familiarity);
    }
    if (value.weight > 0) {
      priceRow.add(value.weight, x);
    } else {
      double variance = x * x * slope * slope * value.offsetVariance;
      offset += x * value.offset;
      offsetVariance += variance;
      offsetExploration += familiarity * variance;
    }
  }

  /** Adds an independent Gaussian term to the location. Only the constructor may cause this. */
  void addOffset(double mean, double variance) {
    offset += mean;
    offsetVariance += slope * slope * variance;
  }

  private void addCurve(PriceCurve curve, double scale, float familiarity) {
    curves = new Curve(curve, (float) scale, familiarity, curves);
    roughness += scale * scale;
  }

  private void addUnseen(int field, double x) {
    double curve = model.hasCurves(field) ? model.curveScale(field) * model.newCurveScale() : 0;
    offsetVariance += x * x * (curve * curve + slope * slope * model.layout.offsetVariance());
  }

  /** The prior variance of the curves together, which grows with the evidence for them. */
  public double roughness() {
    return roughness;
  }

  /** Whether the curves are large enough to give demand cliffs, and revenue a second peak. */
  public boolean isRough() {
    return roughness > model.tuning.leastRoughness();
  }

  /** The log of the median bid, were there no curves. */
  public double location() {
    return model.axis.centre() + centreScore / slope;
  }

  /** The log price at which the segment's floors have lately lain, for such an impression. */
  public double usualFloor() {
    return location() + model.markup;
  }

  /** How far the location lies above the segment's average. */
  public double relativeLocation() {
    return location() - model.usualLocation;
  }

  /** The standard deviation of the log of the bid, were there no curves. */
  public double spread() {
    return Math.sqrt(1 + offsetVariance) / slope;
  }

  /** The number of spreads by which the log of a floor lies above the location. */
  public double relativeFloor(double floor) {
    return (model.logPrice(floor) - location()) / spread();
  }

  /** The derivative of the price score by the slope. */
  double slopeCoefficient(int cell, double fall) {
    return model.axis.centre() + offset - (cell + fall) * model.axis.step();
  }

  public Score at(int knot) {
    PriceAxis axis = model.axis;
    float mean = 0;
    float variance = 0;
    float exploration = 0;
    for (Curve term = curves; term != null; term = term.next) {
      PriceCurve curve = term.curve;
      int end = curve.nearestStored(knot);
      float scale = term.scale * axis.correlation(knot - end);
      float own = term.scale * term.scale + scale * scale * (curve.storedVariance(end) - 1);
      mean += scale * curve.storedMean(end);
      variance += own;
      exploration += term.familiarity * own;
    }
    double linear = centreScore + slope * (axis.centre() - knot * axis.step());
    return new Score(linear + mean, offsetVariance + variance, offsetExploration + exploration);
  }

  public Point point(double logPrice) {
    double knots = model.axis.inKnots(logPrice);
    int cell = (int) Math.floor(knots);
    return new Point(cell, knots - cell, fall(cell, knots - cell), at(cell), at(cell + 1));
  }

  /** The posterior over where in a cell demand falls. */
  public float[] cliffs(int cell) {
    return isRough() ? model.cliffs.posterior(cell) : Cliffs.NONE;
  }

  /** The expected share of a cell's fall in demand that lies below a position in it. */
  public double fall(int cell, double position) {
    return isRough() ? Cliffs.fall(model.cliffs.posterior(cell), position) : position;
  }

  /** The chance of a sale at a log price. Curves can make it rise with the price in places. */
  double saleChance(double logPrice) {
    Point point = point(logPrice);
    return bidChance * Normal.cdf(point.mean() / Math.sqrt(1 + point.variance()));
  }
}
