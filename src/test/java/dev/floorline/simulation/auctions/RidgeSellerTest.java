package dev.floorline.simulation.auctions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.floorline.policy.Outcome;
import dev.floorline.policy.PriceRules;
import dev.floorline.simulation.PortableRandom;
import dev.floorline.simulation.families.RandomMarket;
import dev.floorline.simulation.families.UnevenFamily;
import dev.floorline.simulation.market.BidderPool;
import dev.floorline.simulation.market.Buyers;
import dev.floorline.simulation.market.ImpressionContext;
import dev.floorline.simulation.market.Inventory;
import dev.floorline.simulation.market.Market;
import dev.floorline.simulation.market.Seller;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RidgeSellerTest {
  @ParameterizedTest
  @EnumSource(names = {"BIDDERS_BY_SITE", "FALLBACK_BY_SITE"})
  void learnsFloorsThatDifferBySite(UnevenFamily family) {
    RandomMarket market = family.market(0, 40_000);
    PriceRules prices = market.config().prices();
    RandomMarket.Shares shares =
        market.play(() -> new RidgeSeller(market.inventory(), prices, new PortableRandom(1)));
    assertThat(market.noFloor().ofBest()).isLessThan(0.87);
    assertThat(shares.ofBest()).isBetween(0.95, 1.0);
  }

  @Test
  void setsNoFloorWhileNothingSells() {
    Market market = new Market(Inventory.STANDARD, Buyers.secondPrice(BidderPool.THIN), 1);
    ImpressionContext context = market.next().context();
    Seller seller = new RidgeSeller(Inventory.STANDARD, PriceRules.none(), new PortableRandom(1));
    for (int i = 0; i < 12_000; i++) {
      Seller.Choice choice = seller.decide(context);
      assertThat(choice.floor()).isZero();
      choice.learn().accept(Outcome.of(0, false));
    }
  }
}
