package dev.floorline.policy.adaptive.listprice;

import dev.floorline.policy.PriceRules;
import dev.floorline.policy.adaptive.Internals;
import dev.floorline.policy.adaptive.gain.GrowingEstimator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Takes a segment's list prices to their largest stored form, in random steps. */
public final class GrowingListPrices {
  private GrowingListPrices() {}

  /** Adds every price, shortfall and surveyed slice that fits, and runs a check after each. */
  public static void fill(ListPrices listPrices, PriceRules rules, Random random, Runnable check) {
    listPrices.startSurvey(0);
    List<ListPrice> prices = Internals.of(listPrices, "prices");
    Shortfalls shortfalls = Internals.of(listPrices, "shortfalls");
    Survey survey = Internals.of(listPrices, "survey");
    List<Runnable> steps = new ArrayList<>();
    for (int i = prices.size(); i < ListPrices.MOST; i++) {
      steps.add(() -> prices.add(new ListPrice(random.nextLong(), 0, new Cliff(0, rules), 0)));
    }
    for (int i = 0; i < Shortfalls.MOST; i++) {
      steps.add(() -> shortfalls.learn(GrowingEstimator.context(random.nextLong()), 0, 0.5, false));
    }
    for (int i = 0; i < Survey.MOST_SLICES; i++) {
      steps.add(() -> survey.count(GrowingEstimator.context(random.nextLong()), 0, true));
    }
    Collections.shuffle(steps, random);
    for (Runnable step : steps) {
      step.run();
      check.run();
    }
  }
}
