package dev.floorline.policy.adaptive;

import dev.floorline.backtest.data.Bids;
import dev.floorline.config.Config;
import dev.floorline.features.Hashing;
import dev.floorline.logs.LogRow;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import dev.floorline.policy.PricingPolicy;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/**
 * Rows of a public log, played with posted prices from a cold start. The score is revenue as a
 * share of all bids, which is far under 1 even for a clairvoyant.
 *
 * @param seed varies the impressions' keys, and so the exploration
 */
record LogMarket(Config config, List<LogRow> rows, int seed) implements ScoredMarket {
  private record Pending(long due, Model model, LogRow row, Outcome outcome) {}

  @Override
  public double play(PricingPolicy policy) {
    Map<String, Model> models = new HashMap<>();
    Queue<Pending> pending = new ArrayDeque<>();
    long key = (long) seed << 32;
    double revenue = 0;
    double bids = 0;
    for (LogRow row : rows) {
      long now = row.time().orElse(0);
      while (!pending.isEmpty() && pending.peek().due() <= now) {
        Pending due = pending.remove();
        due.model().learn(due.row().features(), due.outcome());
      }
      Model model = models.computeIfAbsent(row.segment(), segment -> policy.newModel());
      double floor = model.offer(row.features(), Hashing.mix(++key)).price();
      boolean sold = Bids.of(row).sellsAt(floor);
      double revealed = config.feedback().reveal().revealedValue(row.value(), sold);
      long due = now + config.feedback().delay().toMillis();
      pending.add(new Pending(due, model, row, new Outcome(floor, sold, revealed)));
      revenue += sold ? floor : 0;
      bids += row.value();
    }
    return revenue / bids;
  }
}
