package dev.floorline.job.source;

/**
 * How long live events may wait for others of their segment. Waiting costs latency and saves the
 * pricing thread's time, so it pays only while that thread holds the source up.
 *
 * <p>The delay is a moving sum of the time for which the source was back-pressured, with weights
 * that decay exponentially. It is 0 under light load, and under heavy load it settles where the
 * batches are large enough for pricing to keep up.
 */
final class BatchDelay {
  /** This leaves over half of a second for a checkpoint or a pause of the garbage collector. */
  static final long MAX_MILLIS = 400;

  /** The delay grows by this much for each millisecond of back pressure. */
  private static final double GAIN = 2;

  /** The delay falls by a factor of e in this time without back pressure. */
  private static final double DECAY_MILLIS = 10_000;

  private double millis;
  private long backPressuredBefore;

  /** Takes the time since the last call, and the task's total of back-pressured time. */
  void update(long elapsedMillis, long backPressuredMillis) {
    double kept = millis * Math.exp((double) -elapsedMillis / DECAY_MILLIS);
    double added = GAIN * (double) (backPressuredMillis - backPressuredBefore);
    millis = Math.min(MAX_MILLIS, kept + added);
    backPressuredBefore = backPressuredMillis;
  }

  long millis() {
    return (long) millis;
  }
}
