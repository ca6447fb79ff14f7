package dev.floorline.uplift.pipeline;

import dev.floorline.auction.AuctionType;
import dev.floorline.batch.RowCodec;
import dev.floorline.batch.SortKey;
import dev.floorline.config.Config;
import dev.floorline.config.LogConfig;
import dev.floorline.job.serde.InputBuffer;
import dev.floorline.logs.Arm;
import dev.floorline.logs.BidGroup;
import dev.floorline.logs.LogRow;
import dev.floorline.pricer.Quoter;
import dev.floorline.uplift.data.Experiment.LeftOut;
import dev.floorline.uplift.data.Result;
import java.io.DataInput;
import java.io.IOException;
import java.util.Optional;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/** Gives each impression of a log the outcome that the log records for it. */
final class LogOutcomesOperator extends TotalsOperator {
  private static final long serialVersionUID = 1;

  private transient @Nullable BidGroup rows;
  private String impression = "";
  private long time;
  private long cluster;

  LogOutcomesOperator(Config config) {
    super(config);
  }

  @Override
  protected void process(Tuple2<SortKey, byte[]> keyed) throws IOException {
    DataInput in = new InputBuffer(keyed.f1).input();
    if (!in.readBoolean()) {
      experiment.rows.merge(RowCodec.readTally(in));
      return;
    }
    BidGroup.Bid bid = RowCodec.readBid(in);
    LogRow row = bid.row();
    String name = ReadOutcomesFunction.impression(row);
    boolean same = name.equals(impression);
    if (rows != null && same && row.auction() != null) {
      rows.add(bid);
    } else if (same
        && row.time().orElse(0) - time <= pricingConfig.feedback().join().timeoutMillis()) {
      experiment.leaveOut(LeftOut.REPEATED);
    } else {
      finishImpression();
      rows = new BidGroup(bid);
      impression = name;
      time = row.time().orElse(0);
      cluster = keyed.f0.group();
    }
  }

  @Override
  void finishImpression() {
    if (rows == null) {
      return;
    }
    LogRow row = rows.auction();
    Arm arm = row.arm();
    if (arm == null && row.id() != null) {
      arm =
          pricingConfig.quoter().holdout().contains(Quoter.key(row.id()))
              ? Arm.CONTROL
              : Arm.POLICY;
    }
    if (arm == null || arm == Arm.NEITHER) {
      experiment.leaveOut(LeftOut.NOT_RANDOMISED);
      return;
    }
    Result.Kind kind = kind(row);
    double fallback =
        Double.isNaN(row.fallback()) ? pricingConfig.prices().fallback() : row.fallback();
    double revenue =
        switch (kind) {
          case SALE -> paid(row);
          case SALE_WITHOUT_PAID -> floor(row);
          case NO_SALE -> fallback;
          case UNANSWERED ->
              Double.isNaN(Result.unansweredRevenue(pricingConfig)) ? Double.NaN : fallback;
        };
    add(new Result(row.time(), row.segment(), arm == Arm.CONTROL, kind, revenue), cluster);
  }

  private Result.Kind kind(LogRow row) {
    LogConfig log = pricingConfig.log();
    if (row.sold() == null
        && log.sold().isPresent()
        && log.value().isEmpty()
        && !(row.paid() > 0)) {
      return Result.Kind.UNANSWERED;
    }
    boolean sold =
        (row.sold() != null || log.paid().isPresent())
            ? row.loggedSale()
            : (row.value() > 0 && row.value() >= floor(row));
    if (!sold) {
      return Result.Kind.NO_SALE;
    }
    return Double.isNaN(paid(row)) ? Result.Kind.SALE_WITHOUT_PAID : Result.Kind.SALE;
  }

  /** What the log says was paid or, without that column, what its bids clear at. NaN if unknown. */
  private double paid(LogRow row) {
    LogConfig log = pricingConfig.log();
    if (log.paid().isPresent()) {
      return row.paid();
    }
    Optional<AuctionType> type = pricingConfig.auction().type();
    if (type.isEmpty() && !log.hasSecondBids()) {
      return Double.NaN;
    }
    return switch (type.orElse(AuctionType.SECOND_PRICE)) {
      case FIRST_PRICE -> row.value();
      case SECOND_PRICE -> Math.max(floor(row), row.secondBid());
      case POSTED_PRICE -> floor(row);
    };
  }

  private static double floor(LogRow row) {
    return Double.isNaN(row.floor()) ? 0 : row.floor();
  }
}
