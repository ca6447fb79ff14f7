package dev.floorline.init;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The columns that identify the auction in a log that has a row for each bid. */
final class AuctionKey {
  static final AuctionKey NONE = new AuctionKey(List.of());

  /** Names of an auction's id, the most reliable first. */
  static final List<String> NAMES =
      List.of(
          ".*auction(uu)?(id(64)?|key|no|number)?|keypart",
          "(bid|ad)?req(uest)?(uu)?id|(imp(ression)?|transaction|lot|tender)(uu)?id");

  private static final String SLOT =
      "(adunit|slot|adslot|placement|tag|div|zone|imp(ression)?)(id|code|name)?";

  /** One bid's amount, as opposed to a whole auction's top bid, floor or price. */
  static final String BID =
      "(?!.*(top|high|max|best|win|second|clear|paid|floor|reserve)).*(bid|price|cpm|amount|offer|value|gebot).*";

  static final String BIDDER =
      ".*(bidder|buyer|seat|dsp|advertiser)(member)?(id|name|code|number)?";
  static final String STATE = ".*(status|state|event|eventtype|reason|result|outcome)";

  /** In a sample of the whole log, at least this share of the rows must repeat an auction. */
  private static final double LEAST_REPEATS = 0.05;

  /** More rows than this for each id would be a site or a user, not an auction. */
  private static final int MOST_BIDS = 60;

  private final List<ColumnProfile> columns;

  /** The sampled rows of each auction that has several. */
  private final List<List<Integer>> repeated;

  AuctionKey(List<ColumnProfile> columns) {
    this.columns = columns;
    Map<List<String>, List<Integer>> rows = new LinkedHashMap<>();
    for (int i = 0; !columns.isEmpty() && i < columns.get(0).rows(); i++) {
      int row = i;
      List<String> key = columns.stream().map(column -> column.texts().get(row)).toList();
      if (!key.get(0).isEmpty()) {
        rows.computeIfAbsent(key, unused -> new ArrayList<>()).add(row);
      }
    }
    repeated = rows.values().stream().filter(group -> group.size() > 1).toList();
  }

  /**
   * Looks for an id whose rows differ in an amount. An id with no telling name must also keep to
   * one moment.
   */
  static AuctionKey guess(ColumnRoleGuess roles, long rowsRead) {
    Predicate<ColumnProfile> many =
        column ->
            column.distinct() > 1
                && (long) column.distinct() * MOST_BIDS >= column.present()
                && !column.isListed();
    Stream<AuctionKey> named =
        roles.candidates(many, NAMES).stream().limit(1).map(id -> withSlot(id, roles));
    Stream<AuctionKey> unnamed =
        roles
            .candidates(many, List.of("(uu)?id|key|(?!user|device|cookie|session|.*bid$).*id"))
            .stream()
            .map(id -> withSlot(id, roles))
            .filter(
                key ->
                    roles.get(ColumnRoleGuess.Role.TIME).filter(key::keepsToOneMoment).isPresent());
    return Stream.concat(named, unnamed)
        .filter(key -> key.repeatsOften(rowsRead))
        .filter(
            key ->
                roles
                    .free()
                    .anyMatch(
                        column ->
                            column.isNamed(BID)
                                && column.isAmount()
                                && key.varyingShare(column) > 0.5))
        .findFirst()
        .orElse(NONE);
  }

  /** One request may offer several ad slots, and each has an auction of its own. */
  private static AuctionKey withSlot(ColumnProfile id, ColumnRoleGuess roles) {
    AuctionKey alone = new AuctionKey(List.of(id));
    return roles
        .free()
        .filter(alone::varies)
        .filter(column -> column.isNamed(SLOT) || alone.separatesBidders(column, roles))
        .findFirst()
        .map(slot -> new AuctionKey(List.of(id, slot)))
        .orElse(alone);
  }

  /** Whether bidders bid twice under this key, but only once for each value of the column. */
  private boolean separatesBidders(ColumnProfile column, ColumnRoleGuess roles) {
    if (column.isNamed(STATE) || column.isNamed(BID) || column.distinct() > column.rows() / 10) {
      return false;
    }
    return roles
        .free()
        .filter(bidder -> bidder.isNamed(BIDDER) && !bidder.equals(column))
        .anyMatch(
            bidder ->
                with(bidder).repeatedShare() > 0.2 * repeatedShare()
                    && with(bidder).with(column).repeatedShare() == 0);
  }

  AuctionKey with(ColumnProfile column) {
    return new AuctionKey(Stream.concat(columns.stream(), Stream.of(column)).toList());
  }

  /** The share of the sampled rows whose key is also another's. */
  double repeatedShare() {
    return repeated.stream().mapToInt(List::size).sum() / (double) columns.get(0).rows();
  }

  private boolean keepsToOneMoment(ColumnProfile time) {
    return !varies(time) && 2 * time.distinct() > columns.get(0).distinct();
  }

  /** The smaller the sample's share of the log, the fewer of an auction's bids meet in it. */
  private boolean repeatsOften(long rowsRead) {
    return repeatedShare() > LEAST_REPEATS * columns.get(0).rows() / rowsRead;
  }

  /** Empty if each row is an auction. */
  List<ColumnProfile> columns() {
    return columns;
  }

  List<String> names() {
    return columns.stream().map(ColumnProfile::name).toList();
  }

  /** Whether a column differs between the bids of one auction, beyond a few faulty rows. */
  boolean varies(ColumnProfile column) {
    return varyingShare(column) > 0.05;
  }

  private double varyingShare(ColumnProfile column) {
    long varying =
        repeated.stream()
            .filter(rows -> rows.stream().map(column.texts()::get).distinct().count() > 1)
            .count();
    return varying / Math.max(1.0, repeated.size());
  }
}
