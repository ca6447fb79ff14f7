package dev.floorline.pricer.guard;

import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Keeps a stray {@code paid} from turning a segment that posts prices into an auction. It counts
 * the sales that earned something other than their floor, and the count fades with each other sale,
 * so stray ones never add up.
 */
final class StrayPaid {
  /** Three such sales reach this if they come close enough together, and two never do. */
  private static final float ENOUGH = 2.1f;

  /** A stream in which one sale in a hundred says what was paid does not reach it. */
  private static final float FADE_WITHOUT_PAID = 0.98f;

  /** Slower, because most sales of a thin second-price auction pay just their floor. */
  private static final float FADE_AT_FLOOR = 0.999f;

  private float count;

  /** Takes the next outcome, and returns whether the model must not be told what it paid. */
  boolean observe(Outcome outcome, Model model) {
    // A count that faded for ever would reach the slow, subnormal numbers.
    if (model.pricesAuctions() || count < 0.01) {
      count = 0;
    }
    if (model.pricesAuctions() || !outcome.sold()) {
      return false;
    }
    if (!outcome.paidOtherThanFloor()) {
      count *= outcome.hasPaid() ? FADE_AT_FLOOR : FADE_WITHOUT_PAID;
      return false;
    }
    count = Math.min(ENOUGH, count + 1);
    return count < ENOUGH;
  }

  void write(DataOutput out) throws IOException {
    out.writeFloat(count);
  }

  void read(DataInput in) throws IOException {
    count = in.readFloat();
  }
}
