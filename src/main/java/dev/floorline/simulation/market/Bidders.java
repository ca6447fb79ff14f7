package dev.floorline.simulation.market;

import dev.floorline.policy.Outcome;
import java.util.Arrays;

/**
 * The bidders of one auction, which can be cleared at any floors.
 *
 * @param values what the impression is worth to each, or 0 for one who takes no part
 * @param usualFloor the floor that buyers who learn have come to expect
 */
@SuppressWarnings("ArrayRecordComponent")
public record Bidders(double[] values, BuyerResponse response, double shading, double usualFloor) {
  /** {@code winner} is the index of a floor, or -1 with a {@code paid} of NaN. */
  private record Sale(int winner, double paid) {}

  public double topValue() {
    return Arrays.stream(values).max().orElse(0);
  }

  /** What the winner pays at one floor for all, or NaN if there is no sale. */
  public double paid(double floor) {
    return sale(new double[] {floor}).paid();
  }

  /** What the seller is told of the auction at one floor for all. */
  public Outcome clear(double floor) {
    return clear(new double[] {floor})[0];
  }

  /**
   * Clears an auction whose bidders belong to several segments in turn, each with its own floor.
   * The segments that did not buy are told what the auction earned.
   */
  public Outcome[] clear(double[] floors) {
    Sale sale = sale(floors);
    double reported = response == BuyerResponse.POSTED_PRICE ? Double.NaN : sale.paid();
    Outcome[] outcomes = new Outcome[floors.length];
    for (int i = 0; i < floors.length; i++) {
      outcomes[i] =
          i == sale.winner()
              ? new Outcome(floors[i], true, Double.NaN, reported)
              : Outcome.of(floors[i], false).withElsewhere(sale.paid());
    }
    return outcomes;
  }

  private Sale sale(double[] floors) {
    boolean secondPrice = response == BuyerResponse.SECOND_PRICE;
    int winner = -1;
    double first = -1;
    double second = 0;
    for (int i = 0; i < values.length; i++) {
      int segment = i % floors.length;
      double alone = response.paidAlone(values[i], shading, floors[segment], usualFloor);
      if (values[i] > 0 && !Double.isNaN(alone)) {
        double bid = secondPrice ? values[i] : alone;
        second = Math.max(second, Math.min(first, bid));
        winner = bid > first ? segment : winner;
        first = Math.max(first, bid);
      }
    }
    if (winner < 0) {
      return new Sale(winner, Double.NaN);
    }
    return new Sale(winner, secondPrice ? Math.max(floors[winner], second) : first);
  }

  Bidders with(double value) {
    double[] all = Arrays.copyOf(values, values.length + 1);
    all[values.length] = value;
    return new Bidders(all, response, shading, usualFloor);
  }

  Bidders withOnly(double value) {
    return new Bidders(new double[] {value}, response, shading, usualFloor);
  }
}
