package dev.floorline.uplift.pipeline;

import dev.floorline.batch.SortKey;
import dev.floorline.config.Config;
import dev.floorline.pricer.Holdout;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Sampling;
import dev.floorline.uplift.data.Experiment.LeftOut;
import dev.floorline.uplift.data.Result;
import dev.floorline.uplift.data.Window;
import java.io.IOException;
import java.util.OptionalLong;
import java.util.stream.DoubleStream;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * Joins each impression with its price and its feedback, by the live job's rules: an id names one
 * impression for the length of the timeout, the first feedback counts, and late feedback does not.
 */
final class JoinEventsOperator extends TotalsOperator {
  private static final long serialVersionUID = 1;

  private final Window window;
  private final long timeout;

  /** The events of the impression in hand, the first of each kind. */
  private transient @Nullable TopicEvent impression;

  private transient @Nullable TopicEvent price;
  private transient @Nullable TopicEvent feedback;

  /** Feedback that is dated before its impression. */
  private transient @Nullable TopicEvent early;

  private long finished;

  JoinEventsOperator(Config config, Window window) {
    super(config);
    this.window = window;
    timeout = config.feedback().join().timeoutMillis();
  }

  @Override
  protected void process(Tuple2<SortKey, byte[]> keyed) throws IOException {
    TopicEvent event = TopicEvent.read(keyed.f1);
    if (!follows(first(), event)) {
      finishImpression();
    }
    if (first() == null && event.kind() != TopicEvent.Kind.FEEDBACK) {
      feedback = follows(early, event) ? early : null;
      early = null;
    }
    switch (event.kind()) {
      case IMPRESSION -> impression = firstOf(impression, event);
      case PRICE -> price = firstOf(price, event);
      case FEEDBACK -> {
        if (first() != null) {
          feedback = firstOf(feedback, event);
        } else {
          early = firstOf(follows(early, event) ? early : null, event);
        }
      }
      case UNREADABLE -> experiment.leaveOut(LeftOut.UNREADABLE);
    }
  }

  private @Nullable TopicEvent first() {
    return impression == null ? price : impression;
  }

  /** Whether an event has an earlier one's id, and comes within the timeout of it. */
  private boolean follows(@Nullable TopicEvent earlier, TopicEvent event) {
    return earlier != null
        && earlier.id().equals(event.id())
        && earlier.segment().equals(event.segment())
        && event.time() - earlier.time() <= timeout;
  }

  private TopicEvent firstOf(@Nullable TopicEvent known, TopicEvent event) {
    if (known == null) {
      return event;
    }
    experiment.leaveOut(LeftOut.REPEATED);
    return known;
  }

  @Override
  void finishImpression() {
    TopicEvent first = first();
    if (first != null && first.time() >= window.start()) {
      double unanswered = Result.unansweredRevenue(pricingConfig);
      // Where silence means no sale, the recent impressions that have an answer are mostly sales.
      boolean mayBeAnswered = first.time() + timeout > window.now();
      Sampling sampling = pricingConfig.sampling();
      if (!sampling.contains(first.segment(), first.id())) {
        experiment.leaveOut(LeftOut.UNSAMPLED);
      } else if (mayBeAnswered && (feedback == null || !Double.isNaN(unanswered))) {
        experiment.leaveOut(LeftOut.PENDING);
      } else {
        add(result(first, unanswered).weighted(1 / sampling.shareOf(first.segment())), ++finished);
      }
    }
    impression = null;
    price = null;
    feedback = null;
  }

  /** A price event's own mark decides the arm, since the holdout's share may have changed. */
  private Result result(TopicEvent first, double unanswered) {
    Holdout holdout = pricingConfig.quoter().holdout();
    boolean control = price == null ? holdout.contains(Quoter.key(first.id())) : price.flag();
    OptionalLong time = OptionalLong.of(first.time());
    if (feedback == null) {
      return new Result(time, first.segment(), control, Result.Kind.UNANSWERED, unanswered);
    }
    if (!feedback.flag()) {
      return new Result(
          time, first.segment(), control, Result.Kind.NO_SALE, pricingConfig.prices().fallback());
    }
    if (!Double.isNaN(feedback.paid())) {
      return new Result(time, first.segment(), control, Result.Kind.SALE, feedback.paid());
    }
    double floor =
        DoubleStream.of(feedback.floor(), first.floor(), price == null ? Double.NaN : price.floor())
            .filter(amount -> !Double.isNaN(amount))
            .findFirst()
            .orElse(control ? holdout.price() : 0);
    return new Result(time, first.segment(), control, Result.Kind.SALE_WITHOUT_PAID, floor);
  }
}
