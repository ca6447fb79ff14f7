package dev.floorline.config;

import dev.floorline.auction.AuctionType;
import dev.floorline.auction.BuyerModel;
import java.util.Optional;

/**
 * The {@code auction} section, which says how backtests, replays and simulations clear, and whether
 * a new segment starts as an auction.
 *
 * @param type empty where the {@code log} section decides, and first-price if only the other keys
 *     are set
 * @param buyers empty where the user has picked no model of first-price buyers
 * @param shading the share of their value that first-price buyers bid where there is no floor
 */
public record AuctionConfig(
    Optional<AuctionType> type, Optional<BuyerModel> buyers, double shading) {
  private static final double DEFAULT_SHADING = 0.8;

  /** Whether the section names a kind of auction. */
  public boolean isAuction() {
    return type.orElse(AuctionType.POSTED_PRICE) != AuctionType.POSTED_PRICE;
  }

  static AuctionConfig read(Section auction) {
    Optional<AuctionType> type =
        auction.text("type").map(text -> auction.choice("type", AuctionType.POSTED_PRICE));
    Optional<BuyerModel> buyers =
        auction.text("buyers").map(text -> auction.choice("buyers", BuyerModel.IGNORE_FLOOR));
    double shading = auction.positive("shading", DEFAULT_SHADING);
    if (shading > 1) {
      throw auction.bad("shading", "a share above 0 and at most 1, such as 0.8");
    }
    if (auction.has("buyers") || auction.has("shading")) {
      if (type.orElse(AuctionType.FIRST_PRICE) != AuctionType.FIRST_PRICE) {
        throw auction.bad(
            "type",
            "first-price if auction.buyers or auction.shading is set, because only first-price buyers shade their bids");
      }
      type = Optional.of(AuctionType.FIRST_PRICE);
    }
    return new AuctionConfig(type, buyers, shading);
  }
}
