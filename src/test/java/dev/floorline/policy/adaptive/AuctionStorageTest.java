package dev.floorline.policy.adaptive;

import static dev.floorline.policy.adaptive.demand.GrowingInteractions.MOST_OFFSETS;
import static dev.floorline.policy.adaptive.demand.GrowingInteractions.MOST_PAIRS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.features.Terms;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.adaptive.demand.GrowingInteractions;
import dev.floorline.policy.adaptive.demand.ValueTable;
import dev.floorline.policy.adaptive.gain.GainEstimator;
import dev.floorline.policy.adaptive.gain.GrowingEstimator;
import dev.floorline.policy.adaptive.listprice.GrowingListPrices;
import dev.floorline.policy.adaptive.listprice.ListPrices;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The size of an auction segment's stored form, and that it holds all of the segment's state. */
class AuctionStorageTest {
  private static final int CATEGORIES = 3;
  private static final int NUMBERS = 61;

  /** As many fields as there can be. The numbers make the weights' covariances large. */
  private static final Config WIDE =
      Config.parse(
          "{policy: {name: adaptive}, prices: {min: 0.01, max: 500}, features: {fields: [%s]}}"
              .formatted(
                  IntStream.range(0, CATEGORIES + NUMBERS)
                      .mapToObj(
                          field ->
                              field < CATEGORIES
                                  ? "{category: f%s}".formatted(field)
                                  : "{number: f%s, range: [0, 1]}".formatted(field))
                      .collect(Collectors.joining(", "))));

  private static final Config NARROW =
      Config.parse(
          """
          policy: {name: adaptive}
          features: {fields: [{category: f0}, {category: f1}, {category: f2}]}
          prices: {min: 0.01, max: 500}
          """);

  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 18);

  /** An impression with labels of the longest kind, and this many values in its last category. */
  private static Features impression(Config config, int lastValues, Random random) {
    Map<String, Object> fields = new HashMap<>();
    for (int field = 0; field < CATEGORIES + NUMBERS; field++) {
      int value = random.nextInt(field == CATEGORIES - 1 ? lastValues : 40);
      fields.put(
          "f" + field,
          field < CATEGORIES ? value + "x".repeat(Terms.MAX_LABEL_BYTES) : random.nextDouble());
    }
    return ((FieldSpec) config.features()).encode(fields, 0);
  }

  private static List<byte[]> parts(Model model) {
    return model.save(model.parts());
  }

  private static int bytes(Model model) {
    return parts(model).stream().mapToInt(part -> part.length).sum();
  }

  private int bytes(Consumer<ByteBuffer> writer) {
    writer.accept(buffer.clear());
    return buffer.position();
  }

  private Runnable fitsIn(Consumer<ByteBuffer> writer, IntSupplier heapBytes) {
    return () -> assertThat(bytes(writer)).isLessThanOrEqualTo(heapBytes.getAsInt());
  }

  /** Grows what only auctions have to its limits, and checks its heap bytes after every step. */
  private void fillAuctionParts(AdaptiveModel model, Random random) {
    GainEstimator estimator = Internals.of(model, "auction.bandit.estimator");
    Runnable check = fitsIn(estimator::write, estimator::heapBytes);
    check.run();
    for (int i = 0; i < 3000 || !GrowingEstimator.hasAllSlices(estimator); i++) {
      GrowingEstimator.learn(estimator, impression(NARROW, 40, random), random);
      check.run();
    }
    while (GrowingEstimator.addCurve(estimator)) {
      check.run();
    }

    ListPrices prices = Internals.of(model, "auction.bandit.listPrices");
    check = fitsIn(prices::write, prices::heapBytes);
    check.run();
    GrowingListPrices.fill(prices, model.demand.axis.rules(), random, check);

    check =
        fitsIn(
            out -> GrowingInteractions.write(model.demand, out),
            () -> GrowingInteractions.heapBytes(model.demand));
    check.run();
    for (int pairs = 0; pairs <= MOST_PAIRS; pairs++) {
      for (int offsets : new int[] {0, random.nextInt(MOST_OFFSETS), MOST_OFFSETS}) {
        GrowingInteractions.set(model.demand, pairs, offsets, random);
        check.run();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void whatAuctionsAddIsNeverLargerStoredThanOnTheHeapAndFitsItsRoom(long seed) {
    AdaptiveModel model = (AdaptiveModel) NARROW.policy().newModel();
    int posted = bytes(model);
    model.switchPricing();

    fillAuctionParts(model, new Random(seed));

    assertThat(bytes(model) - posted)
        .isBetween(ValueTable.AUCTION_BYTES * 9 / 10, ValueTable.AUCTION_BYTES);
    assertThat(parts(NARROW.policy().load(parts(model)))).containsExactlyElementsOf(parts(model));
  }

  /** Only posted prices give values curves, so only they can fill the table. */
  @Test
  void theLargestModelFitsAMessage() {
    Random random = new Random(4);
    Model posted = WIDE.policy().newModel();
    for (int i = 0; i < 20_000; i++) {
      Features features = impression(WIDE, 1500, random);
      double price = posted.offer(features, i).price();
      double value = random.nextBoolean() ? 20 : 20 * Math.exp(2 * random.nextGaussian());
      posted.learn(features, new Outcome(price, value >= price, value));
    }
    AdaptiveModel model = (AdaptiveModel) WIDE.policy().load(parts(posted));
    model.switchPricing();
    List<byte[]> withFullTable = parts(model);
    assertThat(bytes(model)).isBetween(ValueTable.MAX_BYTES + 40_000, Model.MAX_PRICING_BYTES);

    // An earlier release stored auction segments with such a table. None of it is lost on opening.
    model = (AdaptiveModel) WIDE.policy().load(withFullTable);
    assertThat(parts(model)).containsExactlyElementsOf(withFullTable);
    model.learn(impression(WIDE, 1500, random), new Outcome(0.01, true, Double.NaN, 20));
    fillAuctionParts(model, random);

    assertThat(bytes(model)).isBetween(850_000, Model.MAX_PRICING_BYTES);
  }

  @Test
  void interactionsBeyondTheirLimitsAreRefused() {
    AdaptiveModel model = (AdaptiveModel) WIDE.policy().newModel();
    for (int[] size : new int[][] {{-1, 0}, {MOST_PAIRS + 1, 0}, {1, MOST_OFFSETS + 1}}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> GrowingInteractions.set(model.demand, size[0], size[1], new Random(1)))
          .withMessageStartingWith("cannot read the adaptive model");
    }
  }

  /** Saving fails if part 0 outgrows the heap bytes, which size its buffer. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void aModelReloadedAgainAndAgainLearnsBitForBitLikeOneThatNeverWas(long seed) {
    UnevenAuctions market = new UnevenAuctions(seed);
    UnevenAuctions twin = new UnevenAuctions(seed);
    Model kept = UnevenAuctions.POLICY.newModel();
    Model reloaded = UnevenAuctions.POLICY.newModel();

    for (int round = 0; round < 1500; round++) {
      reloaded = UnevenAuctions.POLICY.load(parts(reloaded));
      assertThat(twin.play(reloaded, 37)).isEqualTo(market.play(kept, 37));
      assertThat(bytes(kept)).isLessThan(kept.heapBytes());
    }
    assertThat(parts(reloaded)).containsExactlyElementsOf(parts(kept));
  }
}
