package dev.floorline.pricer.guard;

import dev.floorline.features.Hashing;
import dev.floorline.pricer.Status.State;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Follows the share of sales, and of no-sales, that arrives but misses the timeout, and why.
 *
 * <p>Feedback that comes after its impression has expired looks like feedback for an impression
 * that was never sent, which is harmless. To tell them apart, a sample of the impressions that
 * expired unanswered is remembered for as long as such feedback comes.
 */
final class LateOutcomes {
  /** A kind is late once this share of it misses, and until half of this share does. */
  private static final double LATE_SHARE = 0.2;

  private static final double NEARLY_ALL = 0.9;

  /** No share is trusted that rests on fewer outcomes. */
  private static final int MIN_OUTCOMES = 20;

  /** The counts fade over the timeout and this, since entries expire late and in batches. */
  private static final int EXTRA_MEMORY_MILLIS = 3000;

  /** The counts do not fade under this total, so that a quiet segment gathers enough. */
  private static final int MIN_MEMORY = 500;

  /** Misses are forgotten after this many outcomes in time, and a whole timeout without a miss. */
  private static final int RECOVERED = 50;

  private static final int SAMPLE_SIZE = 64;
  private static final int[] NO_SAMPLE = {};

  private final long timeoutMillis;
  private final boolean silenceIsNoSale;

  // Indexed by kind: 1 for sales, and 0 for no-sales.
  private final float[] missed = new float[2];
  private final float[] total = new float[2];
  private final boolean[] oneSided = new boolean[2];

  /** How many outcomes have come in time since the last one of their kind missed. */
  private final int[] inTimeSinceMiss = new int[2];

  private long missedAt;
  private long fadedAt;
  private State cause = State.OK;

  /** Impressions that began up to this time may have lost their outcomes one-sidedly. */
  private long unfairUntil = Long.MIN_VALUE;

  // A reservoir sample of the keys that expired unanswered, and the number it was drawn from.
  private int[] sample = NO_SAMPLE;
  private long expired;

  LateOutcomes(long timeoutMillis, boolean silenceIsNoSale) {
    this.timeoutMillis = timeoutMillis;
    this.silenceIsNoSale = silenceIsNoSale;
  }

  void inTime(boolean sold, long now) {
    count(sold ? 1 : 0, 0, now);
  }

  /** Feedback met its impression and was refused, for this reason. */
  void refused(boolean sold, State reason, long now) {
    cause = reason;
    count(sold ? 1 : 0, 1, now);
  }

  /** Feedback expired without meeting its impression. */
  void unmatched(boolean sold, long now) {
    // Where silence is a no-sale, a late no-sale has been learned correctly all the same.
    if (sold || !silenceIsNoSale) {
      count(sold ? 1 : 0, 1, now);
    }
  }

  void expiredUnanswered(long key) {
    if (missed[0] + missed[1] < 1) {
      return;
    }
    if (sample.length == 0) {
      sample = new int[SAMPLE_SIZE];
    }
    long slot = expired < SAMPLE_SIZE ? expired : Math.floorMod(Hashing.mix(key), expired + 1);
    expired++;
    if (slot < SAMPLE_SIZE) {
      sample[(int) slot] = (int) key;
    }
  }

  /** Feedback found no impression. */
  void foundNoImpression(long key, boolean sold) {
    for (int remembered : sample) {
      if (remembered == (int) key && (sold || !silenceIsNoSale)) {
        cause = State.TIMEOUT_TOO_SHORT;
      }
    }
  }

  private void count(int kind, int misses, long now) {
    fade(now);
    missed[kind] += (float) misses;
    total[kind]++;
    missedAt = misses > 0 ? Math.max(missedAt, now) : missedAt;
    inTimeSinceMiss[kind] = misses > 0 ? 0 : Math.min(RECOVERED, inTimeSinceMiss[kind] + 1);
    if (inTimeSinceMiss[kind] == RECOVERED
        && now - missedAt > timeoutMillis + EXTRA_MEMORY_MILLIS) {
      missed[kind] = 0;
    }
    if (cause == State.OK && sample.length == 0) {
      return;
    }
    for (int each = 0; each < 2; each++) {
      oneSided[each] = (oneSided[each] || (each == kind && misses > 0)) && isOneSided(each);
    }
    if (misses > 0 && oneSided[kind]) {
      unfairUntil = Math.max(unfairUntil, now);
    }
    if (missed[0] + missed[1] < 1 && !isUnfair()) {
      cause = State.OK;
      sample = NO_SAMPLE;
      expired = 0;
    }
  }

  private void fade(long now) {
    double sum = total[0] + total[1];
    if (now > fadedAt && sum > MIN_MEMORY) {
      double elapsed = (double) (now - fadedAt) / (double) (timeoutMillis + EXTRA_MEMORY_MILLIS);
      float factor = (float) Math.max(Math.exp(-elapsed), MIN_MEMORY / sum);
      for (int kind = 0; kind < 2; kind++) {
        missed[kind] *= factor;
        total[kind] *= factor;
      }
    }
    fadedAt = Math.max(fadedAt, now);
  }

  private double share(int kind) {
    return total[kind] > 0 ? missed[kind] / total[kind] : 0;
  }

  /** Whether outcomes of this kind are dropped as late while the others would be learned. */
  private boolean isOneSided(int kind) {
    double share = share(kind);
    double other = silenceIsNoSale ? 0 : share(1 - kind);
    if (oneSided[kind]) {
      return share > LATE_SHARE / 2 && other < share / 2;
    }
    return cause != State.OK
        && missed[kind] >= MIN_OUTCOMES
        && share > LATE_SHARE
        && other < share / 4
        && (silenceIsNoSale || total[1 - kind] * share >= MIN_OUTCOMES);
  }

  boolean isUnfair() {
    return oneSided[0] || oneSided[1];
  }

  boolean wasUnfairAt(long impressionStart) {
    return impressionStart <= unfairUntil;
  }

  /** Why many outcomes of this kind miss the timeout, or {@code OK} if they do not. */
  State causeFor(boolean sold) {
    return share(sold ? 1 : 0) > LATE_SHARE / 2 ? cause : State.OK;
  }

  /** Why outcomes miss the timeout, if one kind does or nearly all do, and otherwise {@code OK}. */
  State state() {
    double misses = missed[0] + missed[1];
    boolean nearlyAll = misses >= MIN_OUTCOMES && misses > NEARLY_ALL * (total[0] + total[1]);
    return isUnfair() || nearlyAll ? cause : State.OK;
  }

  void write(DataOutput out) throws IOException {
    for (int kind = 0; kind < 2; kind++) {
      out.writeFloat(missed[kind]);
      out.writeFloat(total[kind]);
      out.writeBoolean(oneSided[kind]);
      out.writeByte(inTimeSinceMiss[kind]);
    }
    out.writeLong(missedAt);
    out.writeLong(fadedAt);
    out.writeByte(cause.code());
    out.writeLong(unfairUntil);
    out.writeLong(expired);
    for (int key : sample) {
      out.writeInt(key);
    }
  }

  void read(DataInput in) throws IOException {
    for (int kind = 0; kind < 2; kind++) {
      missed[kind] = in.readFloat();
      total[kind] = in.readFloat();
      oneSided[kind] = in.readBoolean();
      inTimeSinceMiss[kind] = in.readByte();
    }
    missedAt = in.readLong();
    fadedAt = in.readLong();
    cause = State.of(in.readByte());
    unfairUntil = in.readLong();
    expired = in.readLong();
    sample = expired > 0 ? new int[SAMPLE_SIZE] : NO_SAMPLE;
    for (int i = 0; i < sample.length; i++) {
      sample[i] = in.readInt();
    }
  }
}
