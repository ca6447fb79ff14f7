package dev.floorline.backtest.data;

import dev.floorline.logs.LogRow;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * What a log records about one auction. An amount that the log does not give is NaN.
 *
 * @param top the highest bid, or 0 if {@code noBid}
 * @param second the second-highest bid
 * @param loggedFloor the floor that was in force when the log was written
 * @param loggedSale whether the impression sold at the logged floor
 * @param loggedPaid what was paid at the logged floor
 * @param minimum the lowest floor allowed, or 0 if there is none
 * @param fallback what the impression earns if unsold, in place of {@code prices.fallback}
 */
public record Bids(
    double top,
    boolean noBid,
    double second,
    double loggedFloor,
    boolean loggedSale,
    double loggedPaid,
    double minimum,
    double fallback) {
  /** An auction with no minimum, and no fallback of its own. */
  public Bids(
      double top,
      boolean noBid,
      double second,
      double loggedFloor,
      boolean loggedSale,
      double loggedPaid) {
    this(top, noBid, second, loggedFloor, loggedSale, loggedPaid, 0, Double.NaN);
  }

  /**
   * Where {@code log.sold} contradicts the amounts, it is believed. A bid that reached the floor
   * and bought nothing was no valid bid, and a floor that a sale went under was not in force.
   */
  public static Bids of(LogRow row) {
    boolean voided = row.unsoldDespiteBid();
    // Adding 0 turns -0.0 into 0.0, and the winner never pays more than the top bid.
    double top = voided ? 0 : row.value() + 0.0;
    double second = Math.min(top, row.secondBid() + 0.0);
    double floor = row.soldWithoutBid() && !row.noBid() ? top : row.floor();
    return new Bids(
        top,
        voided || row.noBid(),
        second,
        floor,
        row.loggedSale(),
        row.paid(),
        row.minimum(),
        row.fallback());
  }

  /** The floor that this auction gets from a strategy that asks for {@code floor}. */
  public double raisedToMinimum(double floor) {
    return Math.max(floor, minimum);
  }

  /**
   * Whether the top bid, as logged, reaches a floor. A bid of 0 sells at a floor of 0, but an
   * auction with no bid sells at no floor.
   */
  public boolean sellsAt(double floor) {
    return !noBid && top >= floor;
  }

  void write(DataOutput out) throws IOException {
    out.writeDouble(top);
    out.writeBoolean(noBid);
    out.writeDouble(second);
    out.writeDouble(loggedFloor);
    out.writeBoolean(loggedSale);
    out.writeDouble(loggedPaid);
    out.writeDouble(minimum);
    out.writeDouble(fallback);
  }

  static Bids read(DataInput in) throws IOException {
    return new Bids(
        in.readDouble(),
        in.readBoolean(),
        in.readDouble(),
        in.readDouble(),
        in.readBoolean(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble());
  }
}
