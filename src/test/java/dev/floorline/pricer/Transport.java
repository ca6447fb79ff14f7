package dev.floorline.pricer;

import java.util.SplittableRandom;
import java.util.function.LongUnaryOperator;

/** What happens to an outcome on its way to the job. */
@FunctionalInterface
public interface Transport {
  /** Feedback, and how many milliseconds after its auction it is sent. */
  record Delivery(Feedback feedback, long delayMillis) {}

  Transport PROMPT = (feedback, random) -> after(feedback, 0);

  /** Returns null if the feedback is lost. Its time is that of the auction. */
  Delivery send(Feedback feedback, SplittableRandom random);

  /** The time that the auction's impression carries. */
  default long impressionTime(long time) {
    return time;
  }

  static Delivery after(Feedback feedback, long delayMillis) {
    return new Delivery(feedback.at(feedback.time() + delayMillis), delayMillis);
  }

  static Transport salesFlushedEvery(long millis) {
    return (feedback, random) ->
        after(feedback, feedback.sold() ? millis - feedback.time() % millis : 0);
  }

  /** Outcomes of one kind are late by a uniform time in a range. */
  static Transport late(boolean sales, long fromMillis, long toMillis) {
    return (feedback, random) ->
        after(feedback, feedback.sold() == sales ? random.nextLong(fromMillis, toMillis) : 0);
  }

  static Transport allLate(long fromMillis, long toMillis) {
    return (feedback, random) -> after(feedback, random.nextLong(fromMillis, toMillis));
  }

  static Transport losing(double ofSales, double ofNoSales) {
    return (feedback, random) ->
        random.nextDouble() < (feedback.sold() ? ofSales : ofNoSales) ? null : after(feedback, 0);
  }

  /** A share of the sales reports {@code paid} in another unit. */
  static Transport paidTimes(double factor, double share) {
    return (given, random) -> {
      double paid = given.paid() * (random.nextDouble() < share ? factor : 1);
      return after(
          new Feedback(
              given.id(),
              given.segment(),
              given.time(),
              given.sold(),
              given.price(),
              given.value(),
              paid),
          0);
    };
  }

  /** The producer of one kind of outcome has a clock that is off. */
  static Transport clockOff(boolean sales, long millis) {
    return (feedback, random) ->
        new Delivery(feedback.at(feedback.time() + (feedback.sold() == sales ? millis : 0)), 0);
  }

  /** Only sales are reported, as {@code missing: no-sale} expects. */
  default Transport salesOnly() {
    Transport all = this;
    return new Transport() {
      @Override
      public Delivery send(Feedback feedback, SplittableRandom random) {
        return feedback.sold() ? all.send(feedback, random) : null;
      }

      @Override
      public long impressionTime(long time) {
        return all.impressionTime(time);
      }
    };
  }

  /** Feedback is prompt, and impressions carry a wrong time. */
  static Transport impressionsDated(LongUnaryOperator clock) {
    return new Transport() {
      @Override
      public Delivery send(Feedback feedback, SplittableRandom random) {
        return after(feedback, 0);
      }

      @Override
      public long impressionTime(long time) {
        return clock.applyAsLong(time);
      }
    };
  }
}
