package dev.floorline.simulation.auctions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.policy.PriceRules;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.MarketTrial;
import dev.floorline.simulation.market.Seller;
import dev.floorline.simulation.market.TabulatedRevenue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AuctionScenarioTest {

  private static AuctionPlan plan(String scenario) {
    return new AuctionPlan(scenario, "adaptive", Map.of(), 60_000, 250, 250, 1, 1);
  }

  private static AuctionScenario scenario(String label) {
    return plan(label).scenarios().get(0);
  }

  private static MarketTrial trial(String label) {
    return scenario(label).trial(60_000, 250, 250, 1);
  }

  @ParameterizedTest
  @MethodSource("dev.floorline.simulation.auctions.AuctionScenario#labels")
  void theRevenueCurveAgreesWithSampledAuctions(String scenario) {
    Buyers buyers = scenario(scenario).after();
    TabulatedRevenue curve = scenario(scenario).after().revenue();
    PortableRandom random = new PortableRandom(7);
    int draws = 200_000;
    double level = 3;
    double usualFloor = 0.45;
    for (double floor : new double[] {0, 0.003, 0.37, curve.bestFloor(), 2.1}) {
      double sum = 0;
      double squares = 0;
      for (int i = 0; i < draws; i++) {
        double paid = buyers.draw(level, usualFloor, random).paid(level * floor);
        sum += Double.isNaN(paid) ? 0 : paid;
        squares += Double.isNaN(paid) ? 0 : paid * paid;
      }
      double mean = sum / draws;
      double standardError = Math.sqrt((squares / draws - mean * mean) / draws);
      assertThat(level * curve.at(floor, usualFloor))
          .as("at the floor %s", floor)
          .isCloseTo(mean, within(4 * standardError));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "second-price-crowded, 0.98",
    "second-price-thin, 0.57",
    "ignore-floor, 1",
    "meet-floor, 0.75",
    "top-floor, 1",
    "shade-to-floor, 0.84",
    "bid-less, 1",
    "second-price-sparse, 0.12",
    "first-price-sparse, 0.98"
  })
  void noFloorEarnsItsIntendedShareOfTheBest(String scenario, double share) {
    TabulatedRevenue curve = scenario(scenario).after().revenue();
    assertThat(curve.atSteady(0) / curve.atSteady(curve.bestFloor()))
        .isCloseTo(share, within(0.01));
  }

  @Test
  void theBestFloorsGainOnlyWhileBuyersMeetThem() {
    MarketTrial trial = trial("meet-then-ignore");
    MarketTrial.Revenue best = trial.withBestFloors(PriceRules.none());
    MarketTrial.Revenue none = trial.withNoFloor();
    assertThat(best.scored()).isEqualTo(none.scored());
    assertThat(best.byPeriod()[19] / none.byPeriod()[19]).isGreaterThan(1.3);
  }

  @Test
  void aSteadyFloorEarnsMoreAsBuyersLearnIt() {
    MarketTrial trial = trial("learning-buyers");
    double[] best = trial.withBestFloors(PriceRules.none()).byPeriod();
    double[] none = trial.withNoFloor().byPeriod();
    TabulatedRevenue curve = scenario("learning-buyers").after().revenue();
    double steadyGain = curve.atSteady(curve.bestFloor()) / curve.atSteady(0);
    assertThat(best[0] / none[0]).isLessThan(steadyGain - 0.2);
    assertThat(best[39] / none[39]).isCloseTo(steadyGain, within(0.005));
  }

  @Test
  void anOutcomeArrivesAfterTheDelay() {
    List<String> events = new ArrayList<>();
    Seller seller =
        context -> {
          String floor = "floor " + events.size();
          events.add(floor);
          return new Seller.Choice(0, outcome -> events.add("outcome of " + floor));
        };
    scenario("meet-floor").trial(4, 2, 2, 1).run(() -> seller);
    assertThat(events)
        .containsExactly(
            "floor 0", "floor 1", "floor 2", "outcome of floor 0", "floor 4", "outcome of floor 1");
  }

  @ParameterizedTest
  @CsvSource({"second-price-thin", "ignore-floor", "meet-floor", "shade-to-floor"})
  void bothPeersComeCloseToTheBestFloors(String scenario) {
    PriceRules prices = plan(scenario).config().prices();
    for (Supplier<Seller> peer :
        List.<Supplier<Seller>>of(
            () -> new GradientSeller(prices),
            () -> new BanditSeller(prices, new PortableRandom(2)))) {
      double[] shares =
          LongStream.of(1, 2, 3)
              .mapToObj(seed -> scenario(scenario).trial(60_000, 250, 250, seed))
              .mapToDouble(
                  trial -> trial.run(peer).scored() / trial.withBestFloors(prices).scored())
              .sorted()
              .toArray();
      assertThat(shares[1]).as(peer.get().getClass().getSimpleName()).isBetween(0.96, 1.0);
    }
  }
}
