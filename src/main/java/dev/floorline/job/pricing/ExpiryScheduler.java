package dev.floorline.job.pricing;

import dev.floorline.features.Hashing;
import dev.floorline.flink.KeyedStateAccess;
import dev.floorline.job.state.CachedSegment;
import dev.floorline.pricer.join.FeedbackHealth;

/**
 * Expires join entries at their deadlines, and releases outcomes that wait for an unanswered
 * impression, with an event-time timer for each segment that has entries. The work for one
 * watermark, called a round, is capped, so a jump in time with a huge backlog holds up neither
 * prices nor checkpoints.
 */
final class ExpiryScheduler {
  /**
   * A watermark that advances by this much gets the full allowance below, and a smaller step gets a
   * proportional part.
   */
  private static final int ROUND_MILLIS = 250;

  // Each event since the last round adds two to both allowances, so expiry outpaces the input.
  private static final int ENTRIES_PER_ROUND = 20_000;
  private static final int SEGMENTS_PER_ROUND = 2000;

  /** This many entries count as one if expiring them neither reads RocksDB nor learns. */
  private static final int CHEAP_ENTRIES = 25;

  private final KeyedStateAccess<String> keyedState;
  private final FeedbackHealth health;
  private long watermark = Long.MIN_VALUE;
  private long eventsSinceWatermark;
  private double entriesLeft;
  private long segmentsLeft;

  ExpiryScheduler(KeyedStateAccess<String> keyedState, FeedbackHealth health) {
    this.keyedState = keyedState;
    this.health = health;
  }

  /**
   * Call after each event. Only {@link #onTimer} empties a ledger, so a ledger that was not empty
   * already has a timer for its next deadline.
   */
  void afterEvent(CachedSegment segment, boolean wasEmpty) {
    eventsSinceWatermark++;
    schedule(segment, wasEmpty ? nextDue(segment) : segment.pricer.nextRelease());
  }

  /** Sets how much the timers of this watermark may do. */
  void startRound(long now) {
    double share = Math.min(1, ((double) now - (double) watermark) / ROUND_MILLIS);
    entriesLeft = share * ENTRIES_PER_ROUND + 2.0 * (double) eventsSinceWatermark;
    segmentsLeft = (long) (share * SEGMENTS_PER_ROUND) + 2 * eventsSinceWatermark;
    eventsSinceWatermark = 0;
    watermark = now;
  }

  /** Whether the timers that are still due must wait for the next watermark. */
  boolean isRoundOver() {
    return watermark != Long.MAX_VALUE && (entriesLeft <= 0 || segmentsLeft <= 0);
  }

  void onTimer(CachedSegment segment) {
    if (watermark == Long.MAX_VALUE) {
      // The job is being drained: time has not really passed, so silence proves nothing.
      segment.pricer.expire(watermark, Integer.MAX_VALUE, time -> FeedbackHealth.Status.SILENT);
      return;
    }
    double perUnit =
        segment.ledger.hasSpilled() || segment.pricer.learnsAtDeadlines() ? 1 : CHEAP_ENTRIES;
    entriesLeft -=
        segment.pricer.expire(watermark, (int) Math.ceil(entriesLeft * perUnit), health) / perUnit;
    segmentsLeft--;
    segment.timerAt = Long.MAX_VALUE;
    schedule(segment, nextDue(segment));
  }

  private static long nextDue(CachedSegment segment) {
    return Math.min(segment.pricer.nextDeadline(), segment.pricer.nextRelease());
  }

  private void schedule(CachedSegment segment, long due) {
    if (due == Long.MAX_VALUE) {
      return;
    }
    // Timers are rounded up to a millisecond of the second that depends on the segment, so that
    // they do not all fire together and delay the same price.
    long after = Math.max(0, due) + 1;
    long rounded = after + Math.floorMod(Hashing.of(0, segment.name) - after, 1000);
    long next = Math.max(rounded, keyedState.currentWatermark() + 1);
    if (next < segment.timerAt) {
      segment.timerAt = next;
      keyedState.registerEventTimeTimer(segment.name, next);
    }
  }
}
