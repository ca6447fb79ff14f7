package dev.floorline.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.auction.BuyerModel;
import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.SliceGain;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SliceTableTest {
  private static final double NONE = Double.NaN;
  private static final List<String> FIELDS = List.of("site", "format");
  private static final List<SliceGain> SLICES =
      List.of(
          new SliceGain("", "", 1, 0.08, 0.01, true, false, NONE, 0),
          new SliceGain("format", "native", 0.02, -0.03, 0.005, false, false, NONE, 0),
          new SliceGain("site", "a\u001b[2J%s", 0.3, 0.08, 0.01, true, true, NONE, 0),
          new SliceGain("format", "video", 0.98, 0.12, 0.02, true, false, 2.5, 0.4),
          new SliceGain("site", "b.example", 0.7, 0.08, 0.01, true, true, NONE, 0));

  @Test
  void groupsValuesByFieldBusiestFirstAsHarmlessText() {
    assertThat(SliceTable.lines(SLICES, FIELDS, 10))
        .endsWith(
            "  share     gain        95% interval  floors    curve    value",
            " 100.0%    +8.0%     +6.0% to +10.0%  in use             (whole segment)",
            "  70.0%    +8.0%     +6.0% to +10.0%  in use    segment  site=b.example",
            "  30.0%    +8.0%     +6.0% to +10.0%  in use    segment  site=a\\u001b[2J%s",
            "  98.0%   +12.0%     +8.1% to +15.9%  in use    own      format=video"
                + "  (list price 2.5, best for 40%)",
            "   2.0%    -3.0%      -4.0% to -2.0%  on trial  own      format=native");
  }

  @Test
  void aLimitKeepsTheLossesOrCountsThem() {
    assertThat(String.join("\n", SliceTable.lines(SLICES, FIELDS, 1)))
        .endsWith("format=native\n3 more not shown; --top 4 shows all.");
    assertThat(String.join("\n", SliceTable.lines(SLICES, FIELDS, 0)))
        .endsWith("(whole segment)\n4 more not shown, 1 with a loss; --top 4 shows all.");
  }

  @Test
  void lossesThatRepeatTheSegmentsOrHaveNoTrafficDoNotHideAGain() {
    List<SliceGain> slices =
        List.of(
            new SliceGain("", "", 1, -0.01, 0.01, false, false, NONE, 0),
            new SliceGain("site", "a.example", 0.9, -0.01, 0.01, false, true, NONE, 0),
            new SliceGain("format", "(others)", 0, -0.01, 0.1, false, false, NONE, 0),
            new SliceGain("format", "video", 0.1, 0.2, 0.02, true, false, NONE, 0));

    assertThat(String.join("\n", SliceTable.lines(slices, FIELDS, 1)))
        .endsWith("format=video\n2 more not shown, 2 with a loss; --top 3 shows all.");
  }

  @Test
  void showsFloorsInUseOnlyForTheFormatWhoseBuyersMeetThem() {
    Config config =
        Config.parse(
            """
            policy: {name: adaptive}
            features: {fields: [{category: format}]}
            prices: {min: 0, max: 30}
            auction: {type: first-price}
            """);
    Model model = config.policy().newModel();
    Random random = new Random(1);
    for (int i = 0; i < 100_000; i++) {
      boolean video = random.nextDouble() < 0.6;
      Features features =
          ((FieldSpec) config.features()).encode(Map.of("format", video ? "video" : "banner"), 0);
      BuyerModel buyers = video ? BuyerModel.MEET_FLOOR : BuyerModel.IGNORE_FLOOR;
      double floor = model.offer(features, random.nextLong()).price();
      double paid = buyers.bid(Math.exp(0.5 * random.nextGaussian()), 0.5, floor);
      model.learn(features, new Outcome(floor, !Double.isNaN(paid), Double.NaN, paid));
    }
    StringWriter text = new StringWriter();

    new ModelPrinter(config, new PrintWriter(text)).model("s", model, Optional.empty(), 10);

    // For these log-normal bids, the best floor is 1.23 and gains 7.2% where buyers meet it.
    assertThat(gain(text, "in use .*format=video")).isCloseTo(7.2, within(5.0));
    assertThat(gain(text, "on trial .*format=banner")).isLessThan(1);
  }

  private static double gain(StringWriter text, String rowEnd) {
    List<String> rows = text.toString().lines().filter(row -> row.matches(".*" + rowEnd)).toList();
    assertThat(rows).as("%s", text).hasSize(1);
    return Double.parseDouble(rows.get(0).split("%")[1].strip());
  }
}
