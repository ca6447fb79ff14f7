package dev.floorline.policy.adaptive.auction;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RestartScheduleTest {
  private RestartSchedule schedule = new RestartSchedule();

  /** Carries the schedule on from its stored form. */
  private void reload() {
    byte stored = schedule.toByte();
    assertThat(stored).as("0 stands for posted prices").isNotZero();
    schedule = new RestartSchedule();
    schedule.restore(stored);
  }

  private void countPrices(int count, boolean unusual) {
    for (int i = 0; i < count; i++) {
      schedule.countPrice(unusual);
      reload();
    }
  }

  private int salesUntilDue() {
    int sales = 0;
    while (!schedule.isDue() && sales < 100_000) {
      schedule.countSale(++sales);
      reload();
    }
    return sales;
  }

  @Test
  void theByteOfAModelThatNeverRestartedAllowsARestartAtOnce() {
    schedule.restore((byte) 1);
    assertThat(schedule.isPending()).isFalse();

    schedule.request();

    assertThat(schedule.isDue()).isTrue();
  }

  @Test
  void aFurtherRestartWaitsForItsSales() {
    schedule.waitFor(3000);
    schedule.request();

    assertThat(salesUntilDue()).isBetween(3000, 3128);
  }

  @Test
  void aWaitTooLongToStoreIsShortened() {
    schedule.waitFor(1e9);
    schedule.request();
    countPrices(6, true);

    assertThat(salesUntilDue()).isEqualTo(3840);
  }

  @Test
  void onlyAnUnbrokenRunOfUnusualPricesAfterTheRequestEndsTheWait() {
    schedule.waitFor(3000);
    countPrices(20, true);
    schedule.request();
    countPrices(6, true);
    countPrices(1, false);
    countPrices(6, true);
    assertThat(schedule.isDue()).isFalse();

    countPrices(1, true);

    assertThat(schedule.isDue()).isTrue();
  }
}
