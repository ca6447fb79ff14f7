package dev.floorline.simulation.auctions;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.join.FeedbackHealth;
import dev.floorline.pricer.join.JoinListener;
import dev.floorline.pricer.join.JoinRules;
import dev.floorline.pricer.join.SegmentPricer;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.ImpressionContext;

/**
 * A new model of the config's policy behind the live job's join. It is told what each sale paid and
 * sees no bids. Its clock counts impressions, and no outcome misses its timeout.
 */
final class PolicySeller implements Seller {
  private static final JoinRules RULES =
      new JoinRules(AuctionPlan.MAX_DELAY, JoinRules.Missing.IGNORE);

  private final SegmentPricer pricer;
  private final FieldSpec fields;
  private final PortableRandom random;
  private long now;

  PolicySeller(Config config, PortableRandom random) {
    this.random = random;
    fields = (FieldSpec) config.features();
    pricer =
        SegmentPricer.inMemory(
            config.quoter(), RULES, config.policy().newModel(), JoinListener.NONE);
  }

  @Override
  public Decision decide(ImpressionContext context) {
    pricer.expire(now, Integer.MAX_VALUE, FeedbackHealth.ALWAYS_FLOWING);
    Features features = fields.encode(context.features(), 0);
    double floor = pricer.quote(random.nextLong(), features).price();
    String id = Long.toString(++now);
    pricer.impression(new Impression(id, "", now, features, floor), now);
    return new Decision(
        floor,
        paid ->
            pricer.feedback(
                new Feedback(id, "", now, !Double.isNaN(paid), floor, Double.NaN, paid), now));
  }
}
