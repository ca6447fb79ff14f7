package dev.floorline.logs;

import dev.floorline.config.BadInputException;
import dev.floorline.config.Config;
import dev.floorline.features.Decimals;
import dev.floorline.logs.text.Currencies;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Counts a log's good and bad rows, to refuse a log with too many bad ones. Not thread-safe. */
public final class RowTally implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int MAX_REASONS_LISTED = 3;
  private static final Comparator<RejectedRow> BY_POSITION =
      Comparator.comparing(RejectedRow::file).thenComparingLong(RejectedRow::line);

  /** The rows rejected for one {@link RejectedRow#kind}, and the earliest of them. */
  public record Reason(String kind, long rows, RejectedRow first) implements Serializable {
    private Reason plus(Reason other) {
      boolean earlier = BY_POSITION.compare(first, other.first) <= 0;
      return new Reason(kind, rows + other.rows, earlier ? first : other.first);
    }
  }

  /** The files that one assumption applies to: the first by name, and how many there are. */
  private record AssumedFiles(String first, long files) implements Serializable {
    AssumedFiles plus(AssumedFiles other) {
      return new AssumedFiles(
          first.compareTo(other.first) <= 0 ? first : other.first, files + other.files);
    }

    String names() {
      return files == 1 ? first : first + " and " + (files - 1) + " more";
    }
  }

  private final TreeMap<String, Reason> reasons = new TreeMap<>();
  private final TreeMap<String, AssumedFiles> assumptions = new TreeMap<>();
  private final TreeMap<String, Long> currencies = new TreeMap<>();
  private final Contradictions contradictions = new Contradictions();
  private long accepted;
  private long auctions;
  private boolean anyBid;

  public void add(LogRecord record) {
    if (record instanceof RejectedRow row) {
      reasons.merge(row.kind(), new Reason(row.kind(), 1, row), Reason::plus);
    } else if (record instanceof LogRow row) {
      accepted++;
      anyBid |= !row.noBid();
      if (!row.currency().isEmpty()) {
        currencies.merge(row.currency(), 1L, Long::sum);
      }
      if (row.auction() == null) {
        addAuction(row);
      }
    }
  }

  /** Counts an auction once all of its bids, which were added as rows, have been joined. */
  public void add(BidGroup bids) {
    LogRow auction = bids.auction();
    addAuction(auction);
    if (bids.attributesDiffer()) {
      contradictions.add(Contradictions.Kind.BIDS_DIFFER, auction);
    }
  }

  private void addAuction(LogRow auction) {
    auctions++;
    if (auction.unsoldDespiteBid()) {
      contradictions.add(Contradictions.Kind.UNSOLD_DESPITE_BID, auction);
    } else if (auction.soldWithoutBid()) {
      contradictions.add(Contradictions.Kind.SOLD_WITHOUT_BID, auction);
    }
  }

  /** As many as the accepted rows, unless each row is one bid. */
  public long auctions() {
    return auctions;
  }

  public Contradictions contradictions() {
    return contradictions;
  }

  /** Keeps a file's {@link LogReader#assumptions}. Call it once the file has been read. */
  public void addAssumptions(List<String> sentences) {
    for (String sentence : sentences) {
      int name = Math.max(0, sentence.lastIndexOf(": "));
      assumptions.merge(
          sentence.substring(name),
          new AssumedFiles(sentence.substring(0, name), 1),
          AssumedFiles::plus);
    }
  }

  /** Each distinct assumption, prefixed with the first file that it applies to. */
  public List<String> assumptions() {
    return assumptions.entrySet().stream()
        .map(note -> note.getValue().names() + note.getKey())
        .sorted()
        .toList();
  }

  /** Adds another tally's counts. The result does not depend on the order of merging. */
  public void merge(RowTally other) {
    accepted += other.accepted;
    auctions += other.auctions;
    anyBid |= other.anyBid;
    contradictions.merge(other.contradictions);
    other.assumptions.forEach((text, files) -> assumptions.merge(text, files, AssumedFiles::plus));
    other.currencies.forEach((unit, rows) -> currencies.merge(unit, rows, Long::sum));
    other.reasons.forEach((kind, reason) -> reasons.merge(kind, reason, Reason::plus));
  }

  public long accepted() {
    return accepted;
  }

  public long rejected() {
    return reasons.values().stream().mapToLong(Reason::rows).sum();
  }

  /** The commonest first. */
  public List<Reason> reasons() {
    return reasons.values().stream()
        .sorted(Comparator.comparingLong(Reason::rows).reversed())
        .toList();
  }

  /**
   * Checks that the log as a whole is usable.
   *
   * @throws BadInputException if no row is usable, more than {@code log.max_rejected} are not, or
   *     the files are in different currencies
   */
  public void check(Config config) {
    long rejected = rejected();
    long rows = accepted + rejected;
    if (rows == 0) {
      throw new BadInputException(
          "the log has no rows" + (config.log().where().isEmpty() ? "" : " that log.where lists"));
    }
    if (accepted == 0) {
      throw new BadInputException("no row of the log is usable:" + commonestReasons());
    }
    if (!anyBid && !config.log().where().isEmpty()) {
      throw new BadInputException("the log has no bids that log.where lists");
    }
    double allowed = config.log().maxRejected();
    if ((double) rejected / rows > allowed) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "%,d of %,d rows (%.1f%%) were rejected, over the %s%% that log.max_rejected allows:%s",
              rejected,
              rows,
              100.0 * rejected / rows,
              Decimals.canonical(100 * allowed),
              commonestReasons()));
    }
    checkCurrencies();
  }

  private void checkCurrencies() {
    Set<String> units = currencies.keySet();
    if (!units.stream().allMatch(a -> units.stream().allMatch(b -> Currencies.same(a, b)))) {
      throw new BadInputException(
          "the log's files are in different currencies, and nothing is converted. Rows in each: "
              + currencies.entrySet().stream()
                  .map(
                      each ->
                          String.format(Locale.ROOT, "%,d in %s", each.getValue(), each.getKey()))
                  .collect(Collectors.joining("; ")));
    }
  }

  private String commonestReasons() {
    return reasons().stream()
        .limit(MAX_REASONS_LISTED)
        .map(RowTally::line)
        .collect(Collectors.joining());
  }

  private static String line(Reason reason) {
    RejectedRow first = reason.first();
    return String.format(
        Locale.ROOT,
        "\n  %,d like %s line %d: %s",
        reason.rows(),
        first.file(),
        first.line(),
        first.reason());
  }
}
