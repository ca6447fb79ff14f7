package dev.floorline.pricer.join;

import static dev.floorline.pricer.Transport.PROMPT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.pricer.Feedback;
import dev.floorline.pricer.TestMarket;
import dev.floorline.pricer.Transport;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StrayPaidTest {
  private int salesWithPaid;

  /** The next {@link #salesWithPaid} sales say that they paid 1.2345, which is on no tick. */
  private final Transport withPaid =
      (given, random) -> {
        double paid = given.sold() && salesWithPaid-- > 0 ? 1.2345 : Double.NaN;
        return Transport.after(
            new Feedback(
                given.id(), "s", given.time(), given.sold(), given.price(), Double.NaN, paid),
            0);
      };

  @ParameterizedTest
  @ValueSource(ints = {0, 2000})
  void straySalesWithPaidFlipNothingAndThreeInARowDo(int age) {
    FeedbackLoop loop = new FeedbackLoop(TestMarket.POSTED_PRICE, "{timeout: 2s}", 1);
    if (age > 0) {
      loop.run(age, PROMPT);
    }

    for (int i = 0; i < 20; i++) {
      salesWithPaid = 1;
      for (int auction = 0; auction < 400; auction++) {
        loop.run(1, withPaid);
        assertThat(loop.model.pricesAuctions()).isFalse();
      }
    }
    salesWithPaid = 3;
    loop.run(100, withPaid);
    assertThat(loop.model.pricesAuctions()).isTrue();
  }
}
