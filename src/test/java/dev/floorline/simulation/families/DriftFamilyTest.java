package dev.floorline.simulation.families;

import static dev.floorline.simulation.families.SiteMarket.FORMAT;
import static dev.floorline.simulation.market.BuyerResponse.IGNORE_FLOOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.floorline.simulation.families.RandomMarket.Shares;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.MarketTrial.Revenue;
import dev.floorline.simulation.market.Seller;
import dev.floorline.simulation.market.SimulatedAuction;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DriftFamilyTest {
  @ParameterizedTest
  @CsvSource({"BIDS_FALL, 0.58, 0.62", "BIDS_RISE, 1.55, 1.65", "BIDDERS_LEAVE, 0.5, 0.85"})
  void theChangeMovesWhatNoFloorEarns(DriftFamily family, double least, double most) {
    Revenue revenue = family.market(2).trial().withNoFloor();
    double before = (revenue.total() - revenue.afterChange() - revenue.scored()) / 100_000;
    assertThat(revenue.afterChange() / 5000 / before).isBetween(least, most);
    assertThat(revenue.scored() / 35_000 / before).isBetween(least, most);
  }

  @ParameterizedTest
  @CsvSource({"START_ANSWERING, 0, 4", "START_ANSWERING, 8, 1", "STOP_ANSWERING, 11, 1"})
  void buyersChangeTheirAnswerInAllFormatsOrInOne(DriftFamily family, int seed, int formats) {
    Market market = family.market(seed).trial().markets().get();
    Boolean[] ignoredBefore = new Boolean[192];
    Set<Integer> changed = new HashSet<>();
    for (int t = 0; t < 105_000; t++) {
      SimulatedAuction auction = market.next();
      boolean ignores = auction.bidders().response() == IGNORE_FLOOR;
      if (t < 100_000) {
        ignoredBefore[auction.context().id()] = ignores;
      } else if (ignores != ignoredBefore[auction.context().id()]) {
        assertThat(ignores).isEqualTo(family == DriftFamily.STOP_ANSWERING);
        changed.add(auction.context().values()[FORMAT]);
      }
    }
    assertThat(changed).hasSize(formats);
  }

  @Test
  void theFirst5000AuctionsAfterTheChangeAreScoredApart() {
    AtomicInteger auctions = new AtomicInteger();
    Seller sellsNoneOfThem =
        context ->
            new Seller.Choice(auctions.getAndIncrement() / 5000 == 20 ? 1e12 : 0, outcome -> {});
    Shares shares = DriftFamily.BIDS_FALL.market(0).play(() -> sellsNoneOfThem);
    assertThat(shares.ofNoFloorAfterChange()).isZero();
    assertThat(shares.ofNoFloor()).isCloseTo(1, within(1e-12));
  }
}
