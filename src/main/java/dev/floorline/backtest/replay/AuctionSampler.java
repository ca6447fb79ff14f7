package dev.floorline.backtest.replay;

import dev.floorline.backtest.data.BacktestRecord.Auction;
import dev.floorline.backtest.data.BacktestRecord.SampledAuction;
import dev.floorline.backtest.data.Prediction;
import dev.floorline.backtest.data.SampledField;
import dev.floorline.features.FeatureSpec;
import dev.floorline.features.Features;
import dev.floorline.features.FieldTerms;
import dev.floorline.features.Hashing;
import dev.floorline.features.Terms;
import dev.floorline.policy.Model;
import dev.floorline.pricer.Quoter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Samples one segment's auctions for permutation importance. A sampled auction is priced again for
 * each field, with that field's value taken from a random row of the segment so far. The model is
 * only read, and has not yet learned the auction's outcome.
 *
 * <p>Every draw follows from the segment's name and the row's place in it, so the sample is the
 * same at any parallelism.
 */
final class AuctionSampler {
  /** The whole log gives about this many sampled auctions, however long it is. */
  private static final int SAMPLE_SIZE = 2000;

  /** With many fields the sample is smaller, so that it takes about this many extra prices. */
  private static final int MAX_PERMUTATIONS = 12_000;

  private static final int RESERVOIR_SIZE = 256;

  private final Model model;
  private final int fields;
  private final double share;

  /**
   * A uniform sample of the rows so far, which supplies the other values (Vitter's algorithm R).
   */
  private final List<Terms> reservoir = new ArrayList<>();

  private long draws;
  private long rows;

  /** {@code auctionsInLog} counts those of all segments. */
  AuctionSampler(FeatureSpec features, String segment, Model model, long auctionsInLog) {
    this.model = model;
    fields = SampledField.names(features).size();
    share = Math.min(SAMPLE_SIZE, MAX_PERMUTATIONS / (double) fields) / (double) auctionsInLog;
    draws = Hashing.of(0, segment);
  }

  /** Must be given every auction of the segment, in order. */
  Optional<SampledAuction> sample(String id, Auction auction) {
    if (auction.features() instanceof Terms terms) {
      addToReservoir(terms);
    }
    if (draw() >= share) {
      return Optional.empty();
    }
    long key = Quoter.key(id);
    double fallback = auction.bids().fallback();
    double floor = model.offer(auction.features(), fallback, key).price();
    Prediction prediction = predict(auction.features(), fallback, key, floor);
    List<SampledField> sampled = new ArrayList<>();
    for (int field = 0; field < fields; field++) {
      Terms terms = (Terms) auction.features();
      FieldTerms donor = new FieldTerms(reservoir.get((int) (draw() * reservoir.size())), field);
      FieldTerms own = new FieldTerms(terms, field);
      boolean same = own.key() == donor.key() && Double.compare(own.number(), donor.number()) == 0;
      Prediction permuted =
          same ? prediction : predict(donor.substituteInto(terms), fallback, key, floor);
      sampled.add(new SampledField(own.key(), own.number(), permuted));
    }
    return Optional.of(new SampledAuction(auction.segment(), auction.bids(), prediction, sampled));
  }

  private Prediction predict(Features features, double fallback, long key, double floor) {
    return new Prediction(
        model.offer(features, fallback, key).price(),
        model.saleProbability(features, floor),
        model.expectedPaid(features, floor));
  }

  private void addToReservoir(Terms terms) {
    if (++rows <= RESERVOIR_SIZE) {
      reservoir.add(terms);
      return;
    }
    double slot = draw() * (double) rows;
    if (slot < RESERVOIR_SIZE) {
      reservoir.set((int) slot, terms);
    }
  }

  private double draw() {
    return Hashing.toUnit(Hashing.mix(Hashing.mix(++draws)));
  }
}
