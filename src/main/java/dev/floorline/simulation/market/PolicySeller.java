package dev.floorline.simulation.market;

import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Sampling;
import dev.floorline.pricer.join.FeedbackHealth;
import dev.floorline.pricer.join.JoinListener;
import dev.floorline.pricer.join.JoinRules;
import dev.floorline.pricer.join.SegmentPricer;
import dev.floorline.simulation.PortableRandom;

/**
 * A new model of a policy behind the live job's join. It is told each outcome and sees no bids. Its
 * clock counts impressions, and no outcome misses its timeout.
 */
public final class PolicySeller implements Seller {
  private static final JoinRules RULES =
      new JoinRules(MarketTrial.MAX_DELAY, JoinRules.Missing.IGNORE);

  private final SegmentPricer pricer;
  private final FieldSpec fields;
  private final double sampleShare;
  private final PortableRandom random;
  private long now;

  /** It learns from {@code sampleShare} of the impressions. */
  public PolicySeller(Quoter quoter, FieldSpec fields, double sampleShare, long seed) {
    this.fields = fields;
    this.sampleShare = sampleShare;
    random = new PortableRandom(seed);
    pricer = SegmentPricer.inMemory(quoter, RULES, quoter.policy().newModel(), JoinListener.NONE);
  }

  @Override
  public Decision decide(ImpressionContext context) {
    pricer.expire(now, Integer.MAX_VALUE, FeedbackHealth.ALWAYS_FLOWING);
    Features features = fields.encode(context.features(), 0);
    long key = random.nextLong();
    double floor = pricer.quote(key, features).price();
    String id = Long.toString(++now);
    if (!Sampling.contains(sampleShare, key)) {
      return new Decision(floor, outcome -> {});
    }
    pricer.impression(new Impression(id, "", now, features, floor), now);
    return new Decision(
        floor,
        outcome ->
            pricer.feedback(
                new Feedback(id, "", now, outcome.sold(), floor, Double.NaN, outcome.paid()), now));
  }
}
