package dev.floorline.simulation.market;

import dev.floorline.policy.Outcome;

/**
 * The bidders of one auction, which can be cleared at any floor.
 *
 * @param topValue the highest of their values, or 0 if nobody takes part
 * @param secondValue the second highest, or 0 if there is none
 * @param usualFloor the floor that buyers who learn have come to expect
 */
public record Bidders(
    double topValue,
    double secondValue,
    BuyerResponse response,
    double shading,
    double usualFloor) {

  /** What the winner pays, or NaN if there is no sale. */
  public double paid(double floor) {
    if (topValue == 0) {
      return Double.NaN;
    }
    return response.paidAlone(topValue, shading, floor, usualFloor)
        + response.addedByRunnerUp(secondValue, floor);
  }

  /** What the seller is told of the auction at this floor. */
  public Outcome clear(double floor) {
    double paid = paid(floor);
    double reported = response == BuyerResponse.POSTED_PRICE ? Double.NaN : paid;
    return new Outcome(floor, !Double.isNaN(paid), Double.NaN, reported);
  }

  Bidders withOnly(double value) {
    return new Bidders(value, 0, response, shading, usualFloor);
  }
}
