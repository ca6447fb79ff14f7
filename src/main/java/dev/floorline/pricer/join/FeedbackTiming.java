package dev.floorline.pricer.join;

import dev.floorline.pricer.Status.State;

/**
 * Compares the times of feedback and its impression.
 *
 * @param delayMillis by the events' own times; negative if the feedback is dated earlier
 * @param stale whether the feedback belongs to an earlier use of the id
 * @param fault the likely reason that the feedback is stale or late, or {@code OK} if it is neither
 */
record FeedbackTiming(long delayMillis, boolean stale, State fault) {
  /** The present in seconds is within this many milliseconds of the present, once multiplied. */
  private static final long SAME_DAY = 86_400_000;

  /** Times in milliseconds are over this from 1973 on. */
  private static final long MAX_SECONDS = 100_000_000_000L;

  /**
   * @param waitedMillis how much later than the impression the feedback entered the join
   */
  static FeedbackTiming of(
      long impressionTime, long feedbackTime, long waitedMillis, long timeoutMillis) {
    if (isInSeconds(feedbackTime, impressionTime)) {
      // Such a time is rounded down, so it may be up to a second before the impression's.
      long earliest = 1000 * feedbackTime;
      long time = Math.max(earliest, Math.min(impressionTime, earliest + 999));
      return of(impressionTime, time, waitedMillis, timeoutMillis);
    }
    long delay = feedbackTime - impressionTime;
    // A slow clock makes feedback look early by its date alone, so that gets more room.
    if (delay < -timeoutMillis || Math.max(delay, waitedMillis) < -timeoutMillis / 2) {
      return new FeedbackTiming(delay, true, State.CLOCKS_DISAGREE);
    }
    if (delay <= timeoutMillis) {
      return new FeedbackTiming(delay, false, State.OK);
    }
    if (isInSeconds(impressionTime, feedbackTime)) {
      return new FeedbackTiming(delay, false, State.TIME_IN_SECONDS);
    }
    boolean reallyLate = waitedMillis > timeoutMillis / 2 && waitedMillis > delay / 2;
    return new FeedbackTiming(
        delay, false, reallyLate ? State.TIMEOUT_TOO_SHORT : State.CLOCKS_DISAGREE);
  }

  private static boolean isInSeconds(long time, long otherMillis) {
    return otherMillis > MAX_SECONDS
        && time < MAX_SECONDS
        && Math.abs(1000 * time - otherMillis) < SAME_DAY;
  }
}
