package dev.floorline.policy.adaptive.listprice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.policy.PriceRules;
import java.util.Arrays;
import java.util.Random;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;

class CliffTest {
  private static final int CANDIDATES = 96;

  private final Random random = new Random(11);
  private final Cliff cliff = new Cliff(Math.log(4), PriceRules.none());

  private static double candidate(int index) {
    return 4 * Math.exp(0.0075 * (index - CANDIDATES / 2));
  }

  private void play(Cliff played, int count, double listPrice) {
    for (int i = 0; i < count; i++) {
      double floor = played.draw(random.nextDouble());
      played.learn(floor, random.nextDouble() < (floor <= listPrice ? 0.6 : 0.1));
    }
  }

  @Test
  void theQuantilesAreThoseOfBayesRuleOverAllCandidates() {
    double[] posterior = new double[CANDIDATES];
    NormalDistribution prior = new NormalDistribution(Math.log(4), 0.12);
    Arrays.setAll(posterior, i -> prior.density(Math.log(candidate(i))));
    for (int outcome = 0; outcome < 150; outcome++) {
      double floor = random.nextDouble(3, 5.5);
      boolean sold = random.nextDouble() < (floor <= 4.4 ? 0.7 : 0.35);
      double underPrice = cliff.saleChance(0);

      cliff.learn(floor, sold);

      for (int i = 0; i < CANDIDATES; i++) {
        double chance = floor <= candidate(i) ? underPrice : underPrice / 2;
        posterior[i] *= sold ? chance : 1 - chance;
      }
      double total = Arrays.stream(posterior).sum();
      Arrays.setAll(posterior, i -> (1 - 1e-5) * posterior[i] / total + 1e-5 / CANDIDATES);
      double below = 0;
      for (int i = 0; i < CANDIDATES; below += posterior[i++]) {
        if (posterior[i] > 0.005 && below > 0.002 && below + posterior[i] < 0.998) {
          assertThat(cliff.draw(below + 1e-4)).isCloseTo(candidate(i), withinPercentage(0.1));
          assertThat(cliff.draw(below + posterior[i] - 1e-4))
              .isCloseTo(candidate(i), withinPercentage(0.1));
        }
      }
    }
  }

  @Test
  void itsOwnFloorsEndAtTheHighestTickThatSellsAndGiveItsChanceOfASale() {
    Cliff ticked = new Cliff(Math.log(4), new PriceRules(0, 100, 0.05, 0));

    play(ticked, 2000, 4.52);

    assertThat(ticked.price()).isEqualTo(4.5);
    assertThat(ticked.saleChance(4.5)).isCloseTo(0.6, within(0.07));
    assertThat(ticked.covers(4.5)).isTrue();
    assertThat(ticked.covers(4.2)).isFalse();
  }

  @Test
  void itFollowsAListPriceThatMoves() {
    play(cliff, 2000, 4.2);

    play(cliff, 6000, 4.6);

    assertThat(cliff.price()).isBetween(4.6 * 0.99, 4.6);
  }

  @Test
  void itIsLostWhereEveryCandidateSells() {
    assertThat(cliff.isLost()).isFalse();

    play(cliff, 2000, 100);

    assertThat(cliff.isLost()).isTrue();
  }
}
