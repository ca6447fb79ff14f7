package dev.floorline.policy.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.floorline.policy.Model;
import dev.floorline.policy.PricingPolicy;
import dev.floorline.policy.adaptive.listprice.ListPrices;
import dev.floorline.policy.adaptive.storage.Part;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Wrong bytes under a right checksum, as a faulty writer would leave them in part 0. */
class DamagedAuctionTest {
  private static final String REFUSAL = "cannot read the adaptive model: ";

  private static PricingPolicy policy(int version) {
    return version == 2 ? Version2Auctions.GAIN.market().market.policy : UnevenAuctions.POLICY;
  }

  private static List<byte[]> stored(int version) throws IOException {
    if (version == 2) {
      return ReleasedModelsTest.parts(Version2Auctions.GAIN.fixture());
    }
    Model model = UnevenAuctions.trained();
    Internals.<ListPrices>of(model, "auction.bandit.listPrices").startSurvey(0);
    new UnevenAuctions(2).play(model, 300);
    return model.save(model.parts());
  }

  /** Part 0 without its frame. */
  private static byte[] content(List<byte[]> parts, int version) {
    var in = Part.open(parts.get(0), version, 0);
    byte[] content = new byte[in.remaining()];
    in.get(content);
    return content;
  }

  private static List<byte[]> withContent(List<byte[]> parts, int version, byte[] content) {
    List<byte[]> changed = new ArrayList<>(parts);
    changed.set(0, Part.finish(Part.start(version, 0, content.length).put(content)));
    return changed;
  }

  /** Most bytes belong to numbers that may have any value, so most changes go unnoticed. */
  @ParameterizedTest
  @ValueSource(ints = {2, ModelFormat.VERSION})
  void anyWrongByteIsRefusedClearlyOrGivesAModelThatCanBeInspectedAndSaved(int version)
      throws IOException {
    PricingPolicy policy = policy(version);
    List<byte[]> good = stored(version);
    byte[] content = content(good, version);
    int refused = 0;
    for (int at = 0; at < content.length; at++) {
      for (byte wrong : new byte[] {0, Byte.MAX_VALUE, -1}) {
        byte[] bad = content.clone();
        bad[at] = wrong;
        Model model;
        try {
          model = policy.load(withContent(good, version, bad));
        } catch (RuntimeException e) {
          assertThat(e)
              .as("byte %s set to %s", at, wrong)
              .isInstanceOf(IllegalArgumentException.class)
              .hasMessageStartingWith(REFUSAL);
          refused++;
          continue;
        }
        assertThat(model.pricesAuctions()).isTrue();
        assertThat(model.sliceGains()).isNotEmpty();
        assertThat(model.part(0).length).isLessThan(model.heapBytes());
      }
    }
    assertThat(refused).isGreaterThan(20);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, ModelFormat.VERSION})
  void aPartThatEndsEarlyOrLateIsRefused(int version) throws IOException {
    PricingPolicy policy = policy(version);
    List<byte[]> good = stored(version);
    byte[] content = content(good, version);

    for (int length = content.length + 1; length >= 0; length -= 7) {
      List<byte[]> bad = withContent(good, version, Arrays.copyOf(content, length));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> policy.load(bad))
          .withMessageStartingWith(REFUSAL);
    }
  }
}
