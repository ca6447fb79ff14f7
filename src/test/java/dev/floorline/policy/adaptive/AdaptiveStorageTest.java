package dev.floorline.policy.adaptive;

import static dev.floorline.policy.adaptive.SyntheticBuyers.LOG_NORMAL;
import static dev.floorline.policy.adaptive.SyntheticBuyers.SPIKY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.floorline.config.Config;
import dev.floorline.config.FeedbackConfig.Reveal;
import dev.floorline.features.Features;
import dev.floorline.features.ReadyVector;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.PricingPolicy;
import dev.floorline.policy.adaptive.demand.ValueTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptiveStorageTest {
  private final SyntheticBuyers market = new SyntheticBuyers();

  private static List<byte[]> parts(Model model) {
    return model.save(model.parts());
  }

  private static int bytes(Model model) {
    return parts(model).stream().mapToInt(part -> part.length).sum();
  }

  /** Plays impressions whose users never return, with long names and revealed bids. */
  private void flood(Model model, int from, int to) {
    for (int i = from; i < to; i++) {
      Random random = new Random(31L * i * i);
      Features features =
          market.impression(i % SyntheticBuyers.SLOTS, 0.5, "a user with a rather long name " + i);
      double price = model.offer(features, i).price();
      double value = LOG_NORMAL.value(i % SyntheticBuyers.SLOTS, 0.5, random);
      model.learn(features, new Outcome(price, value >= price, i > 5000 ? value : Double.NaN));
    }
  }

  @Test
  void aModelReloadedAgainAndAgainLearnsBitForBitLikeOneThatNeverWas() {
    SyntheticBuyers twin = new SyntheticBuyers();
    Model kept = market.policy.newModel();
    Model reloaded = twin.policy.newModel();

    // The halving starts a search for the shift, so some reloads fall inside one.
    for (int round = 0; round < 80; round++) {
      SyntheticBuyers.Buyers buyers = round < 50 ? SPIKY : SPIKY.times(0.5);
      Reveal reveal = round < 70 ? Reveal.NEVER : Reveal.ON_SALE;
      reloaded = twin.policy.load(parts(reloaded));
      assertThat(twin.play(reloaded, buyers, 101, reveal))
          .isEqualTo(market.play(kept, buyers, 101, reveal));
    }
    assertThat(parts(reloaded)).containsExactlyElementsOf(parts(kept));
  }

  @Test
  void aFloodOfValuesStaysUnderTheCapAndSparesTheCommonOnes() {
    Model model = market.policy.newModel();

    flood(model, 0, 12_000);
    Model reloaded = market.policy.load(parts(model));
    flood(model, 12_000, 15_000);
    flood(reloaded, 12_000, 15_000);

    assertThat(bytes(model)).isBetween(ValueTable.MAX_BYTES / 2, Model.MAX_PRICING_BYTES);
    assertThat(model.heapBytes()).isBetween(bytes(model), 1_500_000);
    assertThat(parts(reloaded)).containsExactlyElementsOf(parts(model));
    assertThat(SyntheticBuyers.usualFloor(model, market.impression(7, 0.5, "new")))
        .isGreaterThan(2 * SyntheticBuyers.usualFloor(model, market.impression(0, 0.5, "new")));
  }

  @Test
  void patchesRebuildTheModelExactlyAndAreSmallerThanTheirPages() {
    Model model = market.policy.newModel();
    flood(model, 0, 2000);
    List<byte[]> stored = new ArrayList<>(parts(model));
    List<byte[]> patches = new ArrayList<>();
    long pageBytes = 0;

    // The table grows, fills and evicts on the way, and the model is carried on from its patches.
    Model kept = market.policy.load(stored);
    for (int from = 2000; from < 8000; from += 200) {
      flood(kept, from, from + 200);
      flood(model, from, from + 200);
      patches.add(model.patchSince(from, stored.size()).orElseThrow());
      for (int part = 1; part < stored.size(); part++) {
        pageBytes += model.changedSince(part, from) ? model.part(part).length : 0;
      }
      stored.set(0, model.part(0));
      stored.addAll(parts(model).subList(stored.size(), model.parts()));
      model = market.policy.load(stored, patches);
      assertThat(parts(model)).containsExactlyElementsOf(parts(kept));
    }

    assertThat(patches.stream().mapToLong(patch -> patch.length).sum())
        .isLessThan(pageBytes * 3 / 4);
  }

  @Test
  void theSwitchToAuctionsIsPatchedEvenRightAfterACheckpoint() {
    Model model = market.policy.newModel();
    flood(model, 0, 500);
    List<byte[]> stored = new ArrayList<>(parts(model));

    model.learn(market.impression(0, 0.5, "new"), new Outcome(1, true, Double.NaN, 3));
    List<byte[]> patches = List.of(model.patchSince(500, stored.size()).orElseThrow());
    stored.set(0, model.part(0));
    stored.addAll(parts(model).subList(stored.size(), model.parts()));

    assertThat(parts(market.policy.load(stored, patches))).containsExactlyElementsOf(parts(model));
  }

  @Test
  void onlyThePagesThatChangedAreReportedAndNoneIsMissed() {
    Model model = market.policy.newModel();
    flood(model, 0, 4000);

    for (int from = 4000; from < 7000; from += 20) {
      List<byte[]> before = parts(model);
      flood(model, from, from + 20);
      int reported = 0;
      for (int part = 0; part < model.parts(); part++) {
        if (model.changedSince(part, from)) {
          reported++;
        } else {
          assertThat(Arrays.equals(model.part(part), before.get(part))).isTrue();
        }
        assertThat(model.changedSince(part, model.learned())).isFalse();
      }
      if (from == 4000 || from == 6980) {
        assertThat(reported).isLessThan(model.parts() / 8);
      }
    }
  }

  @Test
  void aSmallSegmentStaysSmall() {
    assertThat(market.policy.newModel().heapBytes()).isLessThan(5000);
    assertThat(bytes(market.trained(LOG_NORMAL, 10))).isLessThan(6000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 150, 4096})
  void readyVectorsOfAnyDimensionFitAndReload(int dimension) {
    PricingPolicy policy =
        Config.parse(
                "{policy: {name: adaptive}, features: {dimension: %s}, prices: {max: 9}}"
                    .formatted(dimension))
            .policy();
    Model model = policy.newModel();
    Random random = new Random(2);
    ReadyVector x = ReadyVector.of(random.doubles(dimension, -1, 1).toArray());
    for (int i = 0; i < 600; i++) {
      double price = model.offer(x, i).price();
      model.learn(x, Outcome.of(price, price <= 2 + 0.1 * random.nextGaussian()));
    }

    assertThat(bytes(model)).isLessThan(Model.MAX_PRICING_BYTES);
    assertThat(SyntheticBuyers.usualFloor(model, x)).isBetween(1.5, 2.0);
    assertThat(policy.load(parts(model)).offer(x, 1)).isEqualTo(model.offer(x, 1));
  }

  @Test
  void damagedPartsAreRefused() {
    List<byte[]> good = parts(market.trained(SPIKY, 200));
    Random random = new Random(9);

    for (int i = 0; i < 400; i++) {
      List<byte[]> bad = new ArrayList<>(good);
      int part = random.nextInt(good.size());
      int at = random.nextInt(good.get(part).length);
      bad.set(part, Arrays.copyOf(good.get(part), i % 2 == 0 ? at : good.get(part).length));
      if (i % 2 == 1) {
        bad.get(part)[at] ^= (byte) (1 << random.nextInt(8));
      }
      assertThatIllegalArgumentException().isThrownBy(() -> market.policy.load(bad));
    }
    for (List<byte[]> bad :
        List.of(List.<byte[]>of(), good.subList(0, 1), List.of(good.get(1), good.get(0)))) {
      assertThatIllegalArgumentException().isThrownBy(() -> market.policy.load(bad));
    }
  }
}
