package dev.floorline.policy.psgd;

import dev.floorline.features.Features;
import dev.floorline.policy.Influence;
import dev.floorline.policy.Model;
import dev.floorline.policy.Offer;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One segment's θ̂ and, for {@code psgd-cov}, its Q_t.
 *
 * <p>Part 0 holds t, η_t, σ_t, σ_1 + … + σ_t and θ̂. Part 1 holds Q_t, which pricing does not need:
 * a model that was loaded without it starts a new Q_t and goes on from the same step.
 */
final class PsgdModel implements Model {
  /**
   * A bound on one update. It is far larger than any projection radius, yet its square does not
   * overflow.
   */
  private static final double MAX_UPDATE = 1e100;

  private final PsgdPolicy policy;
  private final double[] theta;
  private @Nullable SecondMomentMatrix covariance;
  private long learned;
  private double step;
  private double eigenvalue;
  private double eigenvalueSum;

  PsgdModel(PsgdPolicy policy) {
    this.policy = policy;
    this.theta = new double[policy.features().dimension()];
    this.covariance =
        policy.parameters().usesCovariance() ? new SecondMomentMatrix(theta.length) : null;
    this.step = policy.parameters().step(1, 0);
  }

  static PsgdModel load(PsgdPolicy policy, List<byte[]> parts) {
    PsgdModel model = new PsgdModel(policy);
    if (parts.isEmpty() || parts.size() > model.parts()) {
      throw new IllegalArgumentException(
          "a %s model cannot have %d parts".formatted(policy.name(), parts.size()));
    }
    ByteBuffer in = PsgdFormat.open(parts.get(0), model.theta.length, model.words());
    model.learned = in.getLong();
    model.step = in.getDouble();
    model.eigenvalue = in.getDouble();
    model.eigenvalueSum = in.getDouble();
    PsgdFormat.require(
        model.learned >= 0 && model.step >= 0 && model.eigenvalueSum >= 0, "a count is negative");
    PsgdFormat.readFinite(in, model.theta);
    if (parts.size() > 1) {
      model.covariance = SecondMomentMatrix.load(parts.get(1), model.theta.length, model.learned);
    }
    return model;
  }

  @Override
  public Offer offer(Features features, double fallback, long key) {
    double mean = dot(policy.features().dense(features), theta);
    double unsold = policy.prices().fallbackFor(fallback);
    double price = policy.floorFor(mean, unsold);
    double chance = policy.parameters().demand().saleProbability(mean, price);
    return new Offer(price, chance, PriceRules.expectedRevenue(price, chance, unsold));
  }

  @Override
  public double saleProbability(Features features, double price) {
    double mean = dot(policy.features().dense(features), theta);
    return policy.parameters().demand().saleProbability(mean, price);
  }

  @Override
  public void learn(Features features, Outcome outcome) {
    PsgdSettings parameters = policy.parameters();
    double[] x = policy.features().dense(features);
    double slope = parameters.demand().slope(dot(x, theta), outcome.price(), outcome.sold());
    learned++;
    if (covariance != null) {
      observe(covariance, x);
    }
    step = parameters.step(learned, eigenvalueSum);
    double move = clamp(step * clamp(slope));
    for (int i = 0; i < theta.length; i++) {
      theta[i] += move * x[i];
    }
    project(parameters.radius());
  }

  private static double clamp(double move) {
    return Math.abs(move) <= MAX_UPDATE ? move : Math.copySign(MAX_UPDATE, move);
  }

  private void observe(SecondMomentMatrix q, double[] x) {
    q.add(x);
    double correction = 0;
    if (policy.parameters().exactEigenvalue() || q.isDue()) {
      long staleOutcomes = q.sinceRefresh() - 1;
      double fresh = q.refresh();
      // The outcomes since the last refresh were counted at the old σ. This corrects them to a
      // linear interpolation between the old and the new σ.
      correction = staleOutcomes * (fresh - eigenvalue) / 2;
      eigenvalue = fresh;
    }
    // The sum never falls, because the paper's guarantees need a step that never grows.
    eigenvalueSum += Math.max(0, eigenvalue + correction);
  }

  private void project(double radius) {
    double squares = dot(theta, theta);
    if (squares > radius * radius) {
      double shrink = radius / Math.sqrt(squares);
      for (int i = 0; i < theta.length; i++) {
        theta[i] *= shrink;
      }
    }
  }

  /**
   * Uses four independent sums. The JIT may not reorder floating-point additions, so with one sum
   * each would wait for the last.
   */
  private static double dot(double[] a, double[] b) {
    double sum0 = 0;
    double sum1 = 0;
    double sum2 = 0;
    double sum3 = 0;
    int i = 0;
    for (; i < b.length - 3; i += 4) {
      sum0 += a[i] * b[i];
      sum1 += a[i + 1] * b[i + 1];
      sum2 += a[i + 2] * b[i + 2];
      sum3 += a[i + 3] * b[i + 3];
    }
    for (; i < b.length; i++) {
      sum0 += a[i] * b[i];
    }
    return (sum0 + sum1) + (sum2 + sum3);
  }

  @Override
  public long learned() {
    return learned;
  }

  @Override
  public int parts() {
    return covariance == null ? 1 : 2;
  }

  @Override
  public int pricingParts() {
    return 1;
  }

  @Override
  public byte[] part(int index) {
    if (Objects.checkIndex(index, parts()) == 1) {
      return Objects.requireNonNull(covariance).save();
    }
    ByteBuffer out = PsgdFormat.begin(theta.length, words());
    out.putLong(learned).putDouble(step).putDouble(eigenvalue).putDouble(eigenvalueSum);
    return PsgdFormat.end(out, theta);
  }

  private int words() {
    return 4 + theta.length;
  }

  @Override
  public int heapBytes() {
    return 80 + theta.length * Double.BYTES + (covariance == null ? 0 : covariance.heapBytes());
  }

  @Override
  public List<Influence> strongest(int limit) {
    CoordinateNames coordinates = new CoordinateNames(policy.features());
    return IntStream.range(0, theta.length)
        .filter(i -> theta[i] != 0)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -Math.abs(theta[i])))
        .limit(limit)
        .map(i -> coordinates.influence(i, theta[i]))
        .toList();
  }

  @Override
  public double stepSize() {
    return step;
  }

  @Override
  public double leastEigenvalue() {
    return covariance == null ? Double.NaN : eigenvalue;
  }
}
