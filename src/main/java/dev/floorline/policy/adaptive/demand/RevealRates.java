package dev.floorline.policy.adaptive.demand;

import dev.floorline.policy.Outcome;
import java.nio.ByteBuffer;

/**
 * How often sales, and no-sales, have lately revealed the top bid.
 *
 * <p>A revealed bid answers "would it have sold?" for every other price. If only sales reveal it,
 * the answers at lower prices would all be yes. So at each price, the outcomes that answer without
 * their bid are weighted down to the rate at which the others reveal theirs, and the sample stays
 * fair.
 */
final class RevealRates {
  /** The rates are averages over about this many outcomes. */
  private static final int MEMORY = 200;

  private static final double NEGLIGIBLE = 0.01;

  private float ofSales;
  private float ofNoSales;
  private int sales;
  private int noSales;

  void count(Outcome outcome) {
    int revealed = outcome.hasValue() ? 1 : 0;
    if (outcome.sold()) {
      sales += sales < MEMORY ? 1 : 0;
      ofSales = follow(ofSales, revealed, sales);
    } else {
      noSales += noSales < MEMORY ? 1 : 0;
      ofNoSales = follow(ofNoSales, revealed, noSales);
    }
  }

  private static float follow(float rate, int revealed, int count) {
    float next = rate + (revealed - rate) / count;
    return revealed == 0 && next < NEGLIGIBLE / 10 ? 0 : next;
  }

  double censoring() {
    return 1 - ofNoSales;
  }

  /** From 0, where no outcome reveals its bid, to 1, where all do. */
  double overall() {
    return (ofSales + ofNoSales) / 2;
  }

  /** Whether the revealed bids are a fair sample, because next to none is withheld. */
  boolean complete() {
    return overall() > 0.9;
  }

  /** The weight of what an outcome says about a price above, or below, the one that was posted. */
  double weight(Outcome outcome, boolean above) {
    if (above == outcome.sold()) {
      return outcome.hasValue() ? 1 : 0;
    }
    double rate = above ? ofSales : ofNoSales;
    return rate < NEGLIGIBLE ? 0 : rate;
  }

  void write(ByteBuffer out) {
    out.putFloat(ofSales).putFloat(ofNoSales).putChar((char) sales).putChar((char) noSales);
  }

  void read(ByteBuffer in) {
    ofSales = in.getFloat();
    ofNoSales = in.getFloat();
    sales = in.getChar();
    noSales = in.getChar();
  }
}
