package dev.floorline.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.floorline.config.Config;
import dev.floorline.features.ReadyVector;
import dev.floorline.job.event.JobEvent;
import dev.floorline.job.pricing.JobSubmission;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import java.io.StringWriter;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.WriterAppender;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the real operator makes of the amounts that sales paid. */
class RevenueTest {
  private static final long T = 1_700_000_000_000L;

  private static Harness start(String policy, String more) throws Exception {
    return new Harness(
        Config.parse("policy: {name: %s}\nfeatures: {dimension: 2}\n%s".formatted(policy, more)));
  }

  private static Impression postedAtTwo(String id) {
    return new Impression(id, "s", T, ReadyVector.of(new double[] {1, 0}), 2);
  }

  private static Feedback feedback(String id, boolean sold, double paid) {
    return new Feedback(id, "s", T, sold, Double.NaN, Double.NaN, paid);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ignore", "no-sale"})
  void revenueIsWhatWasPaidWhicheverEventComesFirst(String missing) throws Exception {
    try (Harness job =
        start("psgd", "prices: {fallback: 0.125}\nfeedback: {missing: %s}".formatted(missing))) {
      job.send(feedback("early", true, 16));
      for (String id : new String[] {"early", "above", "under", "free", "untold", "unsold"}) {
        job.send(postedAtTwo(id));
      }
      job.send(feedback("above", true, 8));
      job.send(feedback("under", true, 0.5));
      job.send(feedback("free", true, 0));
      job.send(feedback("untold", true, Double.NaN));
      job.send(feedback("unsold", false, 0));
      job.flink.processWatermark(T + 31_000);

      assertThat(job.metric("revenue")).isEqualTo(16 + 8 + 0.5 + 0 + 2 + 0.125);
      assertThat(job.metric("sales")).isEqualTo(5);
      assertThat(job.metric("sales_without_paid")).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ignore", "no-sale"})
  void aDealsSaleIsComparedButNotLearnedEvenAcrossARestore(String missing) throws Exception {
    Config config =
        Config.parse(
            "policy: {name: psgd}\nfeatures: {dimension: 2}\nfeedback: {missing: %s}"
                .formatted(missing));
    OperatorSubtaskState saved;
    try (Harness job = new Harness(config)) {
      job.send(new Feedback("early", "s", T, true, Double.NaN, Double.NaN, 16, Double.NaN, false));
      job.send(postedAtTwo("failed"));
      saved = job.snapshot();
    }
    try (Harness job = new Harness(config, JobSubmission.of(null, false), 1, 0, saved)) {
      job.send(postedAtTwo("early"));
      job.send(postedAtTwo("open"));
      job.send(
          new Feedback(
              "failed", "s", T, false, Double.NaN, Double.NaN, Double.NaN, Double.NaN, false));
      job.send(feedback("open", true, 8));
      job.flink.processWatermark(T + 31_000);

      assertThat(job.metric("learned")).isEqualTo(1);
      assertThat(job.metric("dropped_no_evidence")).isEqualTo(2);
      assertThat(job.metric("pending")).isZero();
      assertThat(job.metric("policy_revenue_per_impression")).isEqualTo((16 + 8) / 3.0);
    }
  }

  @Test
  void nothingIsLearnedFromTheTimeOfLostFeedbackEvenAcrossARestore() throws Exception {
    Config config =
        Config.parse(
            "policy: {name: psgd}\nfeatures: {dimension: 2}\nfeedback: {missing: no-sale}");
    OperatorSubtaskState saved;
    try (Harness job = new Harness(config)) {
      job.send(postedAtTwo("lost"));
      job.send(postedAtTwo("sold"));
      job.send(feedback("sold", true, 8));
      job.send(new JobEvent.FeedbackLost(T));
      saved = job.snapshot();
    }
    try (Harness job = new Harness(config, JobSubmission.of(null, false), 1, 0, saved)) {
      job.flink.processWatermark(T + 31_000);

      assertThat(job.metric("dropped_feedback_outage")).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "psgd", "psgd-cov"})
  void aControlGroupWithNoFloorEarnsWhatItWasPaid(String policy) throws Exception {
    try (Harness job =
        start(policy, "holdout: {share: 0.5, price: 0}\nprices: {min: 0, max: 20}")) {
      for (int i = 0; i < 100; i++) {
        JsonNode price = job.sendImpression("i" + i, "s", T);
        assertThat(price.get("sale_probability").doubleValue()).isPositive();
        job.send(feedback("i" + i, true, price.path("holdout").asBoolean() ? 3 : 2.5));
      }

      assertThat(job.metric("holdout_revenue_per_impression")).isEqualTo(3);
      assertThat(job.metric("policy_revenue_per_impression")).isEqualTo(2.5);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "psgd, 5, 50, 1",
    "psgd-cov, 5, 50, 1",
    "psgd, 5, 3, 0",
    "psgd, 2.1, 50, 0",
    "psgd, NaN, 50, 0",
    "adaptive, 5, 50, 0"
  })
  void aPostedPricePolicyWarnsOnceOfSalesWellAboveTheirFloors(
      String policy, double paid, int sales, int warnings) throws Exception {
    StringWriter log = new StringWriter();
    WriterAppender appender = WriterAppender.newBuilder().setName("test").setTarget(log).build();
    appender.start();
    Logger logger = (Logger) LogManager.getLogger("dev.floorline.job.pricing.PostedPriceWarning");
    logger.addAppender(appender);
    logger.setAdditive(false);
    logger.setLevel(Level.WARN);
    try (Harness job = start(policy, "prices: {min: 0.1, max: 20}")) {
      for (int i = 0; i < sales; i++) {
        job.send(postedAtTwo("i" + i));
        job.send(feedback("i" + i, true, paid));
      }
    } finally {
      logger.removeAppender(appender);
    }

    assertThat(log.toString().lines())
        .hasSize(warnings)
        .allMatch(line -> line.contains("paid 5.0 at a floor of 2.0), but " + policy + " assumes"));
  }
}
