package dev.floorline.pricer.guard;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Weighs whether higher floors are answered more often or less often, which in a fair sample they
 * are not. It is the score test of a conditional logistic regression: impressions are compared only
 * within short blocks, so a trend in the floors or in the share of answers gives no evidence.
 */
final class FloorEffect {
  private static final int BLOCK = 32;

  /** The test is tuned for a fault that loses this share of one kind of outcome. */
  private static final double LOSS = 0.75;

  // The bounds of the slope in log-odds that follows from that.
  private static final double MIN_SLOPE = 1.5;
  private static final double MAX_SLOPE = 4;

  private int size;
  private int answers;
  private float sum;
  private float sumOfSquares;
  private float sumIfAnswered;

  boolean isEmpty() {
    return size == 0;
  }

  boolean isFull() {
    return size == BLOCK;
  }

  /**
   * @param prevented the share of sales that the impression's floor is believed to prevent
   */
  void add(float prevented, boolean answered) {
    size++;
    answers += answered ? 1 : 0;
    sum += prevented;
    sumOfSquares += prevented * prevented;
    sumIfAnswered += answered ? prevented : 0;
  }

  /** The block's log-likelihood ratio for a loss of sales, or else for a loss of no-sales. */
  double logRatio(boolean salesLost) {
    double rate = (double) answers / size;
    double slope = Math.max(MIN_SLOPE, Math.min(MAX_SLOPE, LOSS / (1 - rate)));
    double score = sumIfAnswered - rate * sum;
    double variance = rate * (1 - rate) * (sumOfSquares - sum * sum / (float) size);
    return (salesLost ? slope : -slope) * score - slope * slope * variance / 2;
  }

  void clear() {
    size = 0;
    answers = 0;
    sum = 0;
    sumOfSquares = 0;
    sumIfAnswered = 0;
  }

  void write(DataOutput out) throws IOException {
    out.writeByte(size);
    out.writeByte(answers);
    for (float number : new float[] {sum, sumOfSquares, sumIfAnswered}) {
      out.writeFloat(number);
    }
  }

  void read(DataInput in) throws IOException {
    size = in.readByte();
    answers = in.readByte();
    sum = in.readFloat();
    sumOfSquares = in.readFloat();
    sumIfAnswered = in.readFloat();
  }
}
