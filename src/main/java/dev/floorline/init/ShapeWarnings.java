package dev.floorline.init;

import dev.floorline.init.ColumnRoleGuess.Role;
import dev.floorline.logs.text.MessageText;
import java.util.List;
import java.util.stream.Stream;

/** Warns where the data suggests that a row is not what the guessed roles take it for. */
final class ShapeWarnings {
  private static final int FEW_VALUES = 12;

  private final ColumnRoleGuess roles;

  ShapeWarnings(ColumnRoleGuess roles) {
    this.roles = roles;
  }

  void run() {
    ColumnProfile value = roles.get(Role.VALUE).orElse(null);
    if (value != null && roles.shape().format().isEmpty()) {
      if (roles.hasRowPerBid()) {
        checkGrouping();
      } else if (!roles.showsEveryBid()) {
        checkForUngroupedBids();
        checkForRivalColumns(value);
      }
      roles.get(Role.FLOOR).ifPresent(floor -> checkForCeiling(value, floor));
    }
  }

  private void checkGrouping() {
    AuctionKey key = roles.auctionKey();
    if (!roles.shape().settings().containsKey("auction")) {
      roles.warn(
          "Rows that share %s are read as the bids of one auction. If each row is an auction, add --set auction=none."
              .formatted(MessageText.names(key.names())));
    }
    roles
        .free()
        .filter(
            column ->
                column.isNamed(AuctionKey.STATE)
                    && column.distinct() <= FEW_VALUES
                    && key.varies(column))
        .forEach(
            column ->
                roles.warn(
                    ("Every row counts as a bid, whatever %s says (%s). To count only valid bids, each"
                            + " once, add --set where.COLUMN=VALUE,VALUE.")
                        .formatted(
                            column.quotedName(),
                            MessageText.names(
                                column.texts().stream().distinct().sorted().toList()))));
  }

  /** Rows that share a time or a number, and never a bidder, may be the bids of one auction. */
  private void checkForUngroupedBids() {
    ColumnProfile bidder =
        roles.shape().sample().columns().stream()
            .filter(column -> column.isNamed(AuctionKey.BIDDER))
            .findFirst()
            .orElse(null);
    if (bidder == null || roles.shape().settings().containsKey("auction")) {
      return;
    }
    Stream.concat(roles.free(), roles.get(Role.TIME).stream())
        .filter(column -> column.distinct() > FEW_VALUES && !column.isNamed(AuctionKey.BID))
        .filter(
            column -> {
              AuctionKey key = new AuctionKey(List.of(column));
              return key.repeatedShare() > 0.5 && key.with(bidder).repeatedShare() < 0.02;
            })
        .findFirst()
        .ifPresent(
            column ->
                roles.warn(
                    ("Rows that share %s never share %s, so they may be the bids of one auction. If"
                            + " they are, add --set auction=COLUMN,... with the columns that identify it.")
                        .formatted(column.quotedName(), bidder.quotedName())));
  }

  /** No other bid exceeds a top bid, so a sibling column that often does is a rival's. */
  private void checkForRivalColumns(ColumnProfile value) {
    Stream.concat(roles.free(), roles.get(Role.SECOND_BID).stream())
        .filter(other -> other.isAmount() && !other.isNamed(".*(floor|reserve|count).*"))
        .filter(
            other ->
                Stream.of("cpm", "bid\\d*", "price")
                    .anyMatch(word -> value.hasWord(word) && other.hasWord(word)))
        .filter(other -> oftenOutbids(other, value) && oftenOutbids(value, other))
        .findFirst()
        .ifPresent(
            other ->
                roles.warn(
                    ("%s often exceeds %s, which is then no top bid. If each bidder has a column,"
                            + " reshape the log to a row for each bid, or add a column of the highest.")
                        .formatted(other.quotedName(), value.quotedName())));
  }

  private static boolean oftenOutbids(ColumnProfile one, ColumnProfile other) {
    int[] rows = one.rowsWhere(row -> one.number(row) > other.number(row) && other.number(row) > 0);
    return rows.length / (double) one.rows() > 0.1;
  }

  private void checkForCeiling(ColumnProfile value, ColumnProfile floor) {
    int[] bids = value.rowsWhere(row -> value.number(row) > 0);
    if (Shares.of(bids, row -> value.number(row) < floor.number(row)) > 0.8) {
      roles.warn(
          ("Nearly all of %s lies under %s. If that is a ceiling and the lowest bid wins, as in"
                  + " procurement, Floorline does not apply. Otherwise check their units.")
              .formatted(value.quotedName(), floor.quotedName()));
    }
  }
}
