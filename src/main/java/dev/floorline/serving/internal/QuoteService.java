package dev.floorline.serving.internal;

import dev.floorline.config.Config;
import dev.floorline.policy.Model;
import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.Impression;
import dev.floorline.pricer.Quote;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Sampling;
import dev.floorline.pricer.Status;
import dev.floorline.wire.BadEventException;
import dev.floorline.wire.EventReader;
import dev.floorline.wire.EventWriter;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.DoubleFunction;

/**
 * Quotes impressions and reports events to the job. Each impression is read by the same {@link
 * EventReader} that the job uses, so both derive the same features and refuse the same events, with
 * a {@link BadEventException}. It is thread-safe and takes no locks.
 */
public final class QuoteService {
  private final EventReader reader;
  private final Quoter quoter;
  private final Sampling sampling;
  private final Model untrainedModel;
  private final ModelCache models;
  private final Outbox outbox;
  private final LongAdder quotes = new LongAdder();
  private final LongAdder coldQuotes = new LongAdder();
  private final LongAdder safeQuotes = new LongAdder();
  private final LongAdder unsampledEvents = new LongAdder();

  QuoteService(Config config, ModelCache models, Outbox outbox) {
    reader = new EventReader(config.features());
    quoter = config.quoter();
    sampling = config.sampling();
    untrainedModel = config.policy().newModel();
    this.models = models;
    this.outbox = outbox;
  }

  /** Quotes an event as a caller sent it. One that has a price keeps it. */
  public QuotedImpression quoteReceived(byte[] event) {
    Impression impression = reader.impression(event, System.currentTimeMillis());
    byte[] unpriced = ImpressionJson.withTimeAndNoPrice(event, impression.time());
    return quoteAndEncode(impression, 0, price -> ImpressionJson.withPrice(unpriced, price));
  }

  /** Quotes named features, no lower than {@code minimum}. */
  public QuotedImpression quote(
      String id, String segment, long time, Map<String, ?> features, double minimum) {
    return quoteAndEncode(
        reader.impression(id, segment, time, features),
        minimum,
        price -> EventWriter.impression(id, segment, time, features, price));
  }

  /** Quotes a ready vector, no lower than {@code minimum}. */
  public QuotedImpression quote(String id, String segment, long time, double[] x, double minimum) {
    return quoteAndEncode(
        reader.impression(id, segment, time, x),
        minimum,
        price -> EventWriter.impression(id, segment, time, x, price));
  }

  private QuotedImpression quoteAndEncode(
      Impression impression, double minimum, DoubleFunction<byte[]> eventAtPrice) {
    ModelCache.Published known = models.of(impression.segment());
    Model model = known == null ? untrainedModel : known.model();
    long key = Quoter.key(impression.id());
    boolean unusable = known == null && models.isUnusable(impression.segment());
    Status status = known == null ? Status.OK : known.status();
    Quote quote =
        unusable
            ? quoter.safeQuote(model, key, impression.features())
            : quoter.quote(model, status, key, impression.features());
    double posted = impression.isPriced() ? impression.price() : Math.max(quote.price(), minimum);
    if (posted != quote.price()) {
      quote =
          new Quote(
              posted,
              model.saleProbability(impression.features(), posted),
              quote.modelVersion(),
              quote.holdout());
    }
    byte[] event = eventAtPrice.apply(posted);
    if (event.length > EventReader.MAX_BYTES) {
      throw new BadEventException(
          "the event is too large: %d bytes with its time and price, and the limit is %d"
              .formatted(event.length, EventReader.MAX_BYTES));
    }
    quotes.increment();
    if (unusable || status.safeFloor()) {
      safeQuotes.increment();
    } else if (known == null) {
      coldQuotes.increment();
    }
    return new QuotedImpression(
        impression.id(), impression.segment(), impression.time(), quote, event);
  }

  /**
   * Tells the job that a floor was posted, unless the impression is outside the sample. If the
   * buffer is full, the event is dropped and counted.
   */
  public void report(QuotedImpression quoted) {
    if (!skips(quoted.segment(), quoted.id())) {
      outbox.impression(quoted.id(), quoted.event());
    }
  }

  /** Passes valid feedback in the sample on. Returns false if the buffer had no room for it. */
  public boolean report(Feedback feedback) {
    return skips(feedback.segment(), feedback.id())
        || outbox.feedback(feedback.id(), EventWriter.feedback(feedback));
  }

  /** Whether an event is outside the sample, in which case it is counted. */
  private boolean skips(String segment, String id) {
    if (sampling.contains(segment, id)) {
      return false;
    }
    unsampledEvents.increment();
    return true;
  }

  public long unsampledEvents() {
    return unsampledEvents.sum();
  }

  public long quotes() {
    return quotes.sum();
  }

  /** The number of quotes for segments that are on the safe floor. */
  public long safeQuotes() {
    return safeQuotes.sum();
  }

  public long coldQuotes() {
    return coldQuotes.sum();
  }
}
