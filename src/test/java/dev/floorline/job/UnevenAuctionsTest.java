package dev.floorline.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.floorline.config.Config;
import dev.floorline.features.FieldSpec;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import dev.floorline.simulation.families.RandomMarket;
import dev.floorline.simulation.families.RandomMarket.Shares;
import dev.floorline.simulation.families.UnevenFamily;
import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.Seller;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Uneven first- and second-price markets as segments of the real operator, with no {@code
 * auction.type}, late outcomes, floors that come back rounded, and restores along the way.
 */
@Tag("slow")
class UnevenAuctionsTest {
  private static final long START = 1_700_000_000_000L;
  private static final int RESTORE_EVERY = 45_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  private Config config;
  private Harness job;
  private long sent;

  @AfterEach
  void stop() throws Exception {
    job.close();
  }

  @Test
  void eachSegmentNearsItsBestFloors() throws Exception {
    RandomMarket formats = UnevenFamily.ANSWER_BY_FORMAT.market(1);
    RandomMarket listed = UnevenFamily.LIST_PRICE_SECOND_PRICE.market(1);
    RandomMarket fallbacks = UnevenFamily.FALLBACK_BY_SITE.market(3);
    double max =
        List.of(formats, listed, fallbacks).stream()
            .mapToDouble(market -> market.config().prices().max())
            .max()
            .orElseThrow();
    config =
        Config.parse(
            "{policy: {name: adaptive}, features: %s, prices: {min: 0, max: %s}}"
                .formatted(formats.inventory().featuresYaml(), max));
    job = new Harness(config);

    List<Shares> earned =
        List.of(
            formats.play(() -> context -> decide("formats", context)),
            listed.play(() -> context -> decide("listed", context)),
            fallbacks.play(() -> context -> decide("fallbacks", context)));

    assertThat(earned)
        .allSatisfy(
            shares -> {
              assertThat(shares.ofBest()).isGreaterThan(0.975);
              assertThat(shares.worstSliceOfNoFloor()).isGreaterThan(0.97);
            });
  }

  private Seller.Choice decide(String segment, ImpressionContext context) {
    String id = Long.toString(++sent);
    double floor = unchecked(() -> price(id, segment, context));
    return new Seller.Choice(
        floor,
        outcome ->
            unchecked(
                () -> {
                  job.send(
                      new Feedback(
                          id,
                          segment,
                          now(),
                          outcome.sold(),
                          (float) floor,
                          Double.NaN,
                          outcome.paid(),
                          outcome.elsewhere(),
                          true));
                  return null;
                }));
  }

  private double price(String id, String segment, ImpressionContext context) throws Exception {
    if (sent % RESTORE_EVERY == 0) {
      var saved = job.snapshot();
      job.close();
      job = new Harness(config, JobSubmission.of(null, false), 1, 0, saved);
    }
    if (sent % 100 == 0) {
      job.flink.processWatermark(now() - 1);
    }
    var features = ((FieldSpec) config.features()).encode(context.features(), 0);
    job.send(new Impression(id, segment, now(), features, 0, context.fallback(), null));
    return JSON.readTree(job.take("prices").get(0).value()).get("price").doubleValue();
  }

  /** A hundred impressions a second. */
  private long now() {
    return START + 10 * sent;
  }

  private static <T> T unchecked(Callable<T> step) {
    try {
      return step.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
