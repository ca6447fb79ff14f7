package dev.floorline.policy.adaptive;

import static dev.floorline.auction.BuyerModel.MEET_FLOOR;
import static dev.floorline.policy.adaptive.SyntheticBuyers.LOG_NORMAL;
import static dev.floorline.policy.adaptive.SyntheticBuyers.SLOTS;
import static dev.floorline.policy.adaptive.SyntheticBuyers.SPIKY;
import static dev.floorline.policy.adaptive.SyntheticBuyers.share;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.floorline.policy.Model;
import dev.floorline.policy.adaptive.SyntheticBuyers.Buyers;
import dev.floorline.policy.adaptive.gain.FallbackModel;
import dev.floorline.policy.adaptive.storage.Part;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Stored models that every later release must open. A fixture has one part to a paragraph. The one
 * with few bids learned 20,000 outcomes of {@link #FEW_BIDS}, and version 2 of auctions 5,000 of
 * {@link FirstPriceBuyers} who meet floors. Later versions of auctions learned {@link
 * UnevenAuctions}. The smooth ones learned as many of {@code LOG_NORMAL} as their names say, and
 * the others 3,000 of {@code SPIKY}.
 */
public class ReleasedModelsTest {
  private static final Buyers FEW_BIDS =
      (slot, size, random) -> random.nextInt(10) > 0 ? 0 : LOG_NORMAL.value(slot, size, random);

  private final SyntheticBuyers market = new SyntheticBuyers();
  private final FirstPriceBuyers auctions = new FirstPriceBuyers("min: 0, max: 300");

  private static Path fixture(String name) {
    return Path.of("src/test/resources/fixtures", name + ".base64");
  }

  public static List<byte[]> parts(String name) throws IOException {
    return Arrays.stream(Files.readString(fixture(name)).split("\n\n"))
        .map(Base64.getMimeDecoder()::decode)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive-v1", "adaptive-v2", "adaptive-v3"})
  void opensWithItsCountAndItsFloorsAndGoesOnLearning(String name) throws IOException {
    Model model = market.policy.load(parts(name));

    assertThat(model.learned()).isEqualTo(3000);
    assertThat(SyntheticBuyers.usualFloor(model, market.impression(3, 0.5, 0)))
        .isBetween(45.0, SyntheticBuyers.listPrice(3));
    market.play(model, SPIKY.times(0.6), 8000);
    assertThat(share(market.play(model, SPIKY.times(0.6), 2000))).isGreaterThan(0.8);
  }

  /** The release that wrote the fixtures gave these chances. */
  @ParameterizedTest
  @CsvFileSource(resources = "/fixtures/adaptive-v1-curves.csv", numLinesToSkip = 1)
  void version1KeepsItsDemandCurves(String name, int slot, double price, double chance)
      throws IOException {
    Model model = market.policy.load(parts(name));

    assertThat(model.saleProbability(market.impression(slot, 0.5, 0), price))
        .isCloseTo(chance, within(0.03));
  }

  /** The release that wrote the fixtures gave these median floors for slot 3. */
  @ParameterizedTest
  @CsvSource({"adaptive-v1-smooth-2000, 28.07", "adaptive-v1-smooth-20000, 28.07"})
  void version1KeepsItsFloors(String name, double floor) throws IOException {
    assertThat(usualFloors(market.policy.load(parts(name)))[3])
        .isCloseTo(floor, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({
    "adaptive-v1-smooth-2000, 1",
    "adaptive-v1-smooth-2000, 100",
    "adaptive-v1-smooth-20000, 1",
    "adaptive-v1-smooth-20000, 100",
    "adaptive-v1, 1",
    "adaptive-v1, 100"
  })
  void version1MovesAboutAsLittleAsAModelThatWasNeverMigrated(String name, int outcomes)
      throws IOException {
    Buyers buyers = name.contains("smooth") ? LOG_NORMAL : SPIKY;
    int age = (int) market.policy.load(parts(name)).learned();
    double usual =
        Stream.generate(() -> market.trained(buyers, age))
            .limit(5)
            .mapToDouble(model -> meanMove(model.save(model.parts()), buyers, outcomes))
            .average()
            .orElseThrow();

    // Two models of one market differ by chance, which the factor and the 0.2% allow for.
    assertThat(meanMove(parts(name), buyers, outcomes)).isLessThan(1.5 * usual + 0.002);
  }

  /** How far this many outcomes move the log of a stored model's floors, over slots and runs. */
  private double meanMove(List<byte[]> stored, Buyers buyers, int outcomes) {
    int runs = 30;
    double[] before = usualFloors(market.policy.load(stored));
    double sum = 0;
    for (int run = 0; run < runs; run++) {
      Model model = market.policy.load(stored);
      market.play(model, buyers, outcomes);
      double[] after = usualFloors(model);
      for (int slot = 0; slot < SLOTS; slot++) {
        sum += Math.abs(Math.log(after[slot] / before[slot]));
      }
    }
    return sum / (runs * SLOTS);
  }

  private double[] usualFloors(Model model) {
    return IntStream.range(0, SLOTS)
        .mapToDouble(slot -> SyntheticBuyers.usualFloor(model, market.impression(slot, 0.5, 0)))
        .toArray();
  }

  @Test
  void version1LearnsThatBidsAreScarce() throws IOException {
    Model model = market.policy.load(parts("adaptive-v1-few-bids"));

    market.play(model, FEW_BIDS, 20_000);

    // Version 1 itself goes on to earn 0.32, and the clairvoyant earns 0.59.
    assertThat(share(market.play(model, FEW_BIDS, 20_000))).isGreaterThan(0.48);
  }

  @Test
  void version1IsStoredAgainWholeAfterItsNextOutcome() throws IOException {
    Model model = market.policy.load(parts("adaptive-v1"));

    market.play(model, SPIKY, 1);

    assertThat(model.patchSince(3000, model.parts())).isEmpty();
    assertThat(model.patchSince(3001, model.parts())).isPresent();
    for (int part = 0; part < model.parts(); part++) {
      assertThat(model.changedSince(part, 3000)).isTrue();
      assertThat(model.changedSince(part, 3001)).isFalse();
      assertThat(model.part(part)[0]).isEqualTo((byte) ModelFormat.VERSION);
    }
  }

  @Test
  void aModelOfAuctionsGoesOnRaisingWhatIsPaid() throws IOException {
    Model model = auctions.market.policy.load(parts("adaptive-v2-auctions"));

    assertThat(model.learned()).isEqualTo(5000);
    assertThat(model.pricesAuctions()).isTrue();
    assertThat(FirstPriceBuyers.shareOfNoFloor(auctions.play(model, MEET_FLOOR, 500)))
        .isGreaterThan(1.15);
  }

  @Test
  void version2OfPostedPricesKeepsItsValuesAndLearnsTheSameOnceStoredAgain() throws IOException {
    List<byte[]> stored = parts("adaptive-v2");
    Model model = market.policy.load(stored);
    Model reloaded = market.policy.load(model.save(model.parts()));

    for (int page = 1; page < stored.size(); page++) {
      assertThat(Part.open(model.part(page), ModelFormat.VERSION, page))
          .isEqualTo(Part.open(stored.get(page), 2, page));
    }
    assertThat(new SyntheticBuyers().play(reloaded, SPIKY, 500))
        .isEqualTo(new SyntheticBuyers().play(model, SPIKY, 500));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-auctions"})
  void thePresentVersionIsWrittenAsItWasRead(String kind) throws IOException {
    List<byte[]> stored = parts("adaptive-v" + ModelFormat.VERSION + kind);
    Model model = (kind.isEmpty() ? market.policy : UnevenAuctions.POLICY).load(stored);

    assertThat(model.save(model.parts())).containsExactlyElementsOf(stored);
  }

  @Test
  void version3OfAuctionsKeepsAllItsPartsAndGoesOnGaining() throws IOException {
    Model model = UnevenAuctions.POLICY.load(parts("adaptive-v3-auctions"));

    assertHasEveryPart(model);
    assertThat(new UnevenAuctions(2).play(model, 5000)).isGreaterThan(1.5);
  }

  private static void assertHasEveryPart(Model model) {
    assertThat(model.sliceGains())
        .anyMatch(slice -> slice.field().equals("site") && !slice.pooled())
        .anyMatch(slice -> Math.abs(slice.listPrice() / UnevenAuctions.LIST_PRICE - 1) < 0.05);
    assertThat(Internals.<FallbackModel>of(model, "auction.bandit.fallbacks").hasLearned())
        .isTrue();
    assertThat(Internals.<List<?>>of(model, "demand.interactions.pairs")).isNotEmpty();
  }

  @Test
  void aLaterVersionIsRefusedByName() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> market.policy.load(List.of(new byte[] {ModelFormat.VERSION + 1})))
        .withMessageContaining("its format is " + (ModelFormat.VERSION + 1));
  }

  @Test
  @EnabledIfSystemProperty(named = "floorline.writeFixtures", matches = "true")
  void writesTheFixturesOfANewVersion() throws IOException {
    Model model = UnevenAuctions.trained();
    assertHasEveryPart(model);
    write("", market.trained(SPIKY, 3000));
    write("-auctions", model);
  }

  private static void write(String kind, Model model) throws IOException {
    Path file = fixture("adaptive-v" + ModelFormat.VERSION + kind);
    assertThat(file).as("a released fixture is never rewritten").doesNotExist();
    Files.writeString(
        file,
        model.save(model.parts()).stream()
            .map(Base64.getMimeEncoder(76, new byte[] {'\n'})::encodeToString)
            .collect(Collectors.joining("\n\n", "", "\n")));
  }
}
