package dev.floorline.policy.adaptive;

import static dev.floorline.auction.BuyerModel.IGNORE_FLOOR;
import static dev.floorline.auction.BuyerModel.MEET_FLOOR;
import static dev.floorline.policy.adaptive.FirstPriceBuyers.floors;
import static dev.floorline.policy.adaptive.FirstPriceBuyers.shareOfNoFloor;
import static dev.floorline.policy.adaptive.SyntheticBuyers.LOG_NORMAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.features.Features;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What wrong prices paid do to a model, and how it recovers. A release without restarts wrote the
 * two fixtures, and itself stays at no floor with both. Each learned 10,000 outcomes of {@link
 * FirstPriceBuyers} who meet floors, then 30,000 with wrong prices, and then right ones again: for
 * the gap, prices 1,000 times too high and 5,000 right ones, and for the rewards, 50 times and
 * 2,000.
 */
class WrongFeedbackTest {
  private static final String PRICES = "min: 0, max: 300";

  /** The best floors earn 1.21 times what no floor does, and this is 0.8 of that gain. */
  private static final double MOST_OF_THE_GAIN = 1.168;

  private final FirstPriceBuyers buyers = new FirstPriceBuyers(PRICES);
  private final Features impression = buyers.market.impression(3, 0.5, 0);

  private static UnaryOperator<Outcome> paidTimes(double factor) {
    return right -> new Outcome(right.price(), right.sold(), Double.NaN, factor * right.paid());
  }

  private static List<byte[]> parts(Model model) {
    return model.save(model.parts());
  }

  private Model trained(int auctions) {
    Model model = buyers.newModel();
    buyers.play(model, MEET_FLOOR, auctions);
    return model;
  }

  /** The share over so many auctions that it does not matter when the survey falls. */
  private double lastingShareAfter(Model model, int rightOutcomes) {
    buyers.play(model, MEET_FLOOR, rightOutcomes);
    return shareOfNoFloor(buyers.play(model, MEET_FLOOR, 30_000));
  }

  private double shareAfter(Model model, int rightOutcomes) {
    buyers.report = right -> right;
    buyers.play(model, MEET_FLOOR, rightOutcomes);
    return shareOfNoFloor(buyers.play(model, MEET_FLOOR, 5000));
  }

  @ParameterizedTest
  @CsvSource({"gap, 45000", "rewards, 42000"})
  void aStoredModelThatIsImplausibleRecoversAndKeepsItsCount(String kind, long learned)
      throws IOException {
    List<byte[]> stored = ReleasedModelsTest.parts("adaptive-v2-implausible-" + kind);
    Model model = buyers.market.policy.load(stored);
    assertThat(model.learned()).isEqualTo(learned);
    assertThat(parts(buyers.market.policy.load(parts(model))))
        .containsExactlyElementsOf(parts(model));

    assertThat(shareAfter(model, 5000)).isGreaterThan(MOST_OF_THE_GAIN);
    assertThat(model.learned()).isEqualTo(learned + 10_000);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.001, 0.01, 10, 100, 1000, 1e6})
  void recoversFromPricesInAnotherUnit(double factor) {
    Model model = trained(5000);
    buyers.report = paidTimes(factor);
    buyers.play(model, MEET_FLOOR, 10_000);

    assertThat(shareAfter(model, 10_000)).isGreaterThan(MOST_OF_THE_GAIN);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.001, 10, 100, 1000, 1e6})
  void aSegmentThatOnlyEverSeesAnotherUnitEarnsNearlyWhatNoFloorDoes(double factor) {
    buyers.report = paidTimes(factor);

    assertThat(shareOfNoFloor(buyers.play(buyers.newModel(), IGNORE_FLOOR, 20_000)))
        .isGreaterThan(0.97);
  }

  @Test
  void postsNoFloorUntilTheNextRestartWhichRightPricesBringForward() {
    Model model = trained(5000);
    buyers.report = paidTimes(1000);
    buyers.play(model, MEET_FLOOR, 1000);

    assertThat(floors(buyers.play(model, MEET_FLOOR, 500))).containsOnly(0.0);
    assertThat(model.hasProvenGain()).isFalse();

    buyers.report = right -> right;
    assertThat(floors(buyers.play(model, MEET_FLOOR, 100))).anyMatch(floor -> floor > 0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.033, 5, 30, 100})
  void followsBidsThatReallyMoveByALargeFactor(double factor) {
    FirstPriceBuyers moving = new FirstPriceBuyers("min: 0, max: 30000");
    moving.level = auction -> auction < 10_000 ? 1 : factor;
    Model model = moving.newModel();
    moving.play(model, MEET_FLOOR, 20_000);

    assertThat(shareOfNoFloor(moving.play(model, MEET_FLOOR, 5000)))
        .isGreaterThan(MOST_OF_THE_GAIN);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-3, 1e3, 1e12})
  void oneAbsurdPriceHardlyMovesAnEstablishedModel(double factor) {
    Model model = trained(10_000);
    double expected = model.expectedPaid(impression, 0);
    double chance = model.saleProbability(impression, 2 * expected);

    model.learn(impression, new Outcome(0, true, Double.NaN, factor * expected));

    assertThat(model.expectedPaid(impression, 0)).isCloseTo(expected, withinPercentage(2));
    assertThat(model.saleProbability(impression, 2 * expected))
        .isCloseTo(chance, withinPercentage(5));
    assertThat(lastingShareAfter(model, 0)).isGreaterThan(MOST_OF_THE_GAIN);
  }

  @ParameterizedTest
  @CsvSource({"0, 1e-9", "0, 1e12", "5, 1e-9", "5, 1e12", "100, 1e-9", "100, 1e12"})
  void oneAbsurdPriceDoesAYoungModelNoLastingHarm(int age, double factor) {
    Model model = trained(age);

    model.learn(impression, new Outcome(0, true, Double.NaN, factor * 20));

    assertThat(lastingShareAfter(model, 5000)).isGreaterThan(MOST_OF_THE_GAIN);
  }

  @ParameterizedTest
  @CsvSource({"1e-9, false", "0.001, false", "1000, false", "1e12, false", "1.5, true"})
  void anEstablishedSegmentLeavesPostedPricesOnlyForACrediblePrice(
      double factor, boolean switches) {
    Model model = buyers.market.trained(LOG_NORMAL, 2000);
    double floor = SyntheticBuyers.usualFloor(model, impression);

    model.learn(impression, new Outcome(floor, true, Double.NaN, factor * floor));

    assertThat(model.pricesAuctions()).isEqualTo(switches);
  }

  @Test
  void patchesAndChangedPartsRebuildAModelThroughItsRestarts() {
    FirstPriceBuyers twin = new FirstPriceBuyers(PRICES);
    Model kept = withIdleValues(buyers);
    Model model = withIdleValues(twin);
    List<byte[]> first = new ArrayList<>(parts(model));
    List<byte[]> patches = new ArrayList<>();
    byte[] idlePage = model.part(3);

    // The wrong prices cause a restart, a wait and a second restart, and the right ones a third.
    for (int round = 0; round < 60; round++) {
      buyers.report = paidTimes(round < 50 ? 1000 : 1);
      twin.report = buyers.report;
      long learned = model.learned();
      List<byte[]> before = parts(model);
      assertThat(twin.play(model, MEET_FLOOR, 101)).isEqualTo(buyers.play(kept, MEET_FLOOR, 101));

      assertThat(model.learned()).isEqualTo(learned + 101);
      assertThat(model.parts()).isEqualTo(before.size());
      for (int part = 0; part < model.parts(); part++) {
        if (!model.changedSince(part, learned)) {
          assertThat(model.part(part)).isEqualTo(before.get(part));
        }
      }
      patches.add(model.patchSince(learned, first.size()).orElseThrow());
      first.set(0, model.part(0));
      model = twin.market.policy.load(first, patches);
      assertThat(parts(model)).containsExactlyElementsOf(parts(kept));
    }
    assertThat(model.part(3)).isNotEqualTo(idlePage);
  }

  /** A model with several pages of values that no later impression has. */
  private static Model withIdleValues(FirstPriceBuyers buyers) {
    Model model = buyers.newModel();
    buyers.play(model, MEET_FLOOR, 3000);
    for (int user = 100; user < 200; user++) {
      model.learn(buyers.market.impression(3, 0.5, user), new Outcome(0, true, Double.NaN, 20));
    }
    return model;
  }
}
