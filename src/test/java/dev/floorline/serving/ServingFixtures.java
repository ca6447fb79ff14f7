package dev.floorline.serving;

import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.pricer.Quoter;
import dev.floorline.pricer.Status;
import dev.floorline.wire.ModelMessage;
import dev.floorline.wire.ModelSettings;
import dev.floorline.wire.StoredModel;
import java.util.Map;

/** Configs and trained models for the serving tests. */
public final class ServingFixtures {
  public static final String FIELDS =
      """
      features:
        fields:
          - {category: domain}
          - {set: size}
          - {number: age, range: [0, 100]}
      prices: {min: 0.1, max: 20, tick: 0.01}
      """;
  public static final String PSGD = "policy: {name: psgd}\n" + FIELDS;

  private ServingFixtures() {}

  public static Features features(Config config, Map<String, ?> values) {
    return ((FieldSpec) config.features()).encode(values, 0);
  }

  /** A model that has seen buyers pay 6 for news.example and 1 for games.example. */
  public static Model trained(Config config, int outcomes) {
    Model model = config.policy().newModel();
    for (int i = 0; i < outcomes; i++) {
      boolean news = i % 2 == 0;
      Features features =
          features(config, Map.of("domain", news ? "news.example" : "games.example"));
      double price = model.offer(features, Quoter.key("t" + i)).price();
      model.learn(features, Outcome.of(price, price <= (news ? 6 : 1)));
    }
    return model;
  }

  public static byte[] message(Config config, String segment, Model model, long time) {
    return new ModelMessage(
            ModelSettings.of(config), time, StoredModel.forPricing(segment, model), Status.OK)
        .encode();
  }
}
