package dev.floorline.pricer;

import dev.floorline.pricer.Status.State;

/**
 * The ways in which feedback goes wrong under a timeout of 2 s, and the state that each leads to.
 */
public enum Fault {
  NO_SALES_LOST(Transport.losing(0, 1), State.NO_SALES_LOST),
  MOST_NO_SALES_LOST(Transport.losing(0, 0.9), State.NO_SALES_LOST),
  SALES_LOST(Transport.losing(1, 0), State.SALES_LOST),
  PAID_IN_CENTS(Transport.paidTimes(100, 1), State.PAID_OFF_SCALE),
  PAID_IN_MICROS(Transport.paidTimes(1e6, 1), State.PAID_OFF_SCALE),
  PAID_PER_IMPRESSION(Transport.paidTimes(0.001, 1), State.PAID_OFF_SCALE),
  SALES_AFTER_THE_TIMEOUT(Transport.late(true, 5000, 6000), State.TIMEOUT_TOO_SHORT),
  NO_SALES_AFTER_THE_TIMEOUT(Transport.late(false, 5000, 6000), State.TIMEOUT_TOO_SHORT),
  SALES_CLOCK_FAST(Transport.clockOff(true, 3_600_000), State.CLOCKS_DISAGREE),
  NO_SALES_CLOCK_SLOW(Transport.clockOff(false, -3_600_000), State.CLOCKS_DISAGREE),
  IMPRESSIONS_CLOCK_SLOW(Transport.impressionsDated(time -> time - 20_000), State.CLOCKS_DISAGREE),
  IMPRESSIONS_CLOCK_FAST(
      Transport.impressionsDated(time -> time + 3_600_000), State.CLOCKS_DISAGREE),
  IMPRESSIONS_IN_SECONDS(Transport.impressionsDated(time -> time / 1000), State.TIME_IN_SECONDS);

  public final Transport transport;

  public final State state;

  Fault(Transport transport, State state) {
    this.transport = transport;
    this.state = state;
  }
}
