package dev.floorline.policy.adaptive.auction;

/**
 * When an auction segment whose model has become implausible may restart. The first restart comes
 * at once. A further one waits for some sales, because each is followed by trials of floors, which
 * lose money for as long as the feedback stays wrong. A run of prices far from the usual one ends
 * the wait, since the feedback may have been corrected.
 */
final class RestartSchedule {
  /** The wait is counted in steps of this many sales, so that the whole state fits a byte. */
  private static final int STEP = 128;

  private static final int MOST_STEPS = 30;

  /** Heavy tails give single prices far from the usual one, but hardly this many in a row. */
  private static final int RUN = 7;

  private int stepsLeft;
  private boolean pending;

  /** The unusual prices in a row while a restart is pending. It is always under {@link #RUN}. */
  private int run;

  /** Makes the next restart wait for about this many sales, and for 3,840 at most. */
  void waitFor(double sales) {
    stepsLeft = (int) Math.min(MOST_STEPS, Math.ceil(sales / STEP));
  }

  /** Counts a sale, given its number among all of the segment's sales. */
  void countSale(long number) {
    if (stepsLeft > 0 && number % STEP == 0) {
      stepsLeft--;
    }
  }

  /** Counts a price paid, and whether it lay far from the usual one. */
  void countPrice(boolean unusual) {
    run = pending && unusual ? run + 1 : 0;
    if (run == RUN) {
      run = 0;
      stepsLeft = 0;
    }
  }

  /** Asks for a restart. The request stands even if the model comes to look plausible again. */
  void request() {
    pending = true;
  }

  boolean isPending() {
    return pending;
  }

  boolean isDue() {
    return pending && stepsLeft == 0;
  }

  /** The state as a byte that is never 0. It is 1 where there is no wait and no request. */
  byte toByte() {
    return (byte) (1 + (RUN + 1) * stepsLeft + (pending ? 1 + run : 0));
  }

  void restore(byte stored) {
    int state = Byte.toUnsignedInt(stored) - 1;
    int request = state % (RUN + 1);
    stepsLeft = state / (RUN + 1);
    pending = request > 0;
    run = Math.max(0, request - 1);
  }
}
