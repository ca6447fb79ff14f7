package dev.floorline.simulation.auctions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.config.Config;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.auctions.AuctionTrial.Curves;
import dev.floorline.simulation.market.SimulatedMarket;
import dev.floorline.simulation.market.TabulatedRevenue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AuctionScenarioTest {
  private static final Map<String, Curves> CURVES = new HashMap<>();

  private static AuctionPlan plan(String scenario) {
    return new AuctionPlan(scenario, "adaptive", Map.of(), 60_000, 250, 250, 1, 1);
  }

  private static Curves curves(String scenario) {
    return CURVES.computeIfAbsent(scenario, label -> Curves.of(plan(label).scenarios().get(0)));
  }

  private static AuctionTrial trial(String scenario) {
    return new AuctionTrial(curves(scenario), 60_000, 250, 250, 1);
  }

  @ParameterizedTest
  @MethodSource("dev.floorline.simulation.auctions.AuctionScenario#labels")
  void theRevenueCurveAgreesWithSampledAuctions(String scenario) {
    SimulatedMarket market = curves(scenario).scenario().after();
    TabulatedRevenue curve = curves(scenario).after();
    PortableRandom random = new PortableRandom(7);
    int draws = 200_000;
    double level = 3;
    double usualFloor = 0.45;
    for (double floor : new double[] {0, 0.003, 0.37, curve.bestFloor(), 2.1}) {
      double sum = 0;
      double squares = 0;
      for (int i = 0; i < draws; i++) {
        double paid = market.draw(level, random).paid(level * floor, level * usualFloor);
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
    TabulatedRevenue curve = curves(scenario).after();
    assertThat(curve.atSteady(0) / curve.atSteady(curve.bestFloor()))
        .isCloseTo(share, within(0.01));
  }

  @Test
  void theBestFloorsGainOnlyWhileBuyersMeetThem() {
    AuctionTrial trial = trial("meet-then-ignore");
    AuctionTrial.Revenue best = trial.withBestFloors();
    AuctionTrial.Revenue none = trial.withNoFloor();
    assertThat(best.secondHalf()).isEqualTo(none.secondHalf());
    assertThat(best.byPeriod()[19] / none.byPeriod()[19]).isGreaterThan(1.3);
  }

  @Test
  void aSteadyFloorEarnsMoreAsBuyersLearnIt() {
    AuctionTrial trial = trial("learning-buyers");
    double[] best = trial.withBestFloors().byPeriod();
    double[] none = trial.withNoFloor().byPeriod();
    TabulatedRevenue curve = curves("learning-buyers").after();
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
          return new Seller.Decision(0, paid -> events.add("outcome of " + floor));
        };
    new AuctionTrial(curves("meet-floor"), 4, 2, 2, 1).run(seller, done -> {});
    assertThat(events)
        .containsExactly(
            "floor 0", "floor 1", "floor 2", "outcome of floor 0", "floor 4", "outcome of floor 1");
  }

  @ParameterizedTest
  @CsvSource({"second-price-thin", "ignore-floor", "meet-floor", "shade-to-floor"})
  void bothPeersComeCloseToTheBestFloors(String scenario) {
    AuctionTrial trial = trial(scenario);
    Config config = plan(scenario).config();
    double best = trial.withBestFloors().secondHalf();
    for (Seller peer :
        List.of(
            new GradientSeller(config.prices()),
            new BanditSeller(config.prices(), new PortableRandom(2)))) {
      assertThat(trial.run(peer, done -> {}).secondHalf() / best)
          .as(peer.getClass().getSimpleName())
          .isBetween(0.96, 1.0);
    }
  }
}
