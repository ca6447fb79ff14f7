package dev.floorline.faults;

import static dev.floorline.faults.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** An exactly-once job moves from a new transactional id per checkpoint to a pool of them. */
@Tag("slow")
@ExtendWith(FaultMarkets.class)
class TransactionPoolingIT {
  private static final String INTERVAL = "execution.checkpointing.interval";
  private static final int CHECKPOINTS = 12;

  @TempDir Path folder;

  private static List<TransactionListing> transactions(FaultMarket market) throws Exception {
    return market.admin.listTransactions().all().get().stream()
        .filter(listing -> listing.transactionalId().startsWith(market.name))
        .toList();
  }

  private static long open(FaultMarket market) throws Exception {
    return transactions(market).stream()
        .filter(listing -> listing.state() == TransactionState.ONGOING)
        .count();
  }

  /** Waits for this many checkpoints with new events, and counts the ids that they added. */
  private static int newIdsOverCheckpoints(FaultMarket market, Load load) throws Exception {
    load.awaitCheckpoint();
    int before = transactions(market).size();
    for (int i = 0; i < CHECKPOINTS; i++) {
      market.awaitCheckpointed(market.checkpointed() + 1);
    }
    return transactions(market).size() - before;
  }

  /** Runs the job without checkpoints, and kills it while each subtask has a transaction open. */
  private void killWithOpenTransactions(FaultMarket market, int subtasks) throws Exception {
    try (FaultRun run = new FaultRun(market.flink(INTERVAL, "100d"), folder)) {
      // A pooled id that the snapshot lists as precommitted may have been used again before the
      // last
      // kill. That transaction is not aborted at the start, and stays open without checkpoints.
      run.ready().until(() -> open(market) >= subtasks);
      run.kill();
    }
    market.flink(INTERVAL, "500ms");
  }

  /** A transaction left open would hide every later price from the check's consumer. */
  private static void checkEachPriceAppearsOnce(FaultMarket market, Load load, FaultRun run)
      throws Exception {
    load.endAndCheck();
    run.stop();
    assertThat(load.pricedIds().size()).isEqualTo(load.sent());
    eventually().until(() -> open(market) == 0);
  }

  @Test
  void aSavepointRestoresUnderPoolingWhichBoundsTheIdsAndIsLeftOnlyThroughAtLeastOnce(
      FaultMarket market) throws Exception {
    market.set("kafka.delivery", "exactly-once").createTopics(2);
    try (Load load = new Load(market)) {
      try (FaultRun run = new FaultRun(market, folder)) {
        run.ready();
        assertThat(newIdsOverCheckpoints(market, load)).isGreaterThan(CHECKPOINTS / 2);
        run.stop();
      }
      try (FaultRun run = new FaultRun(market.set("kafka.transaction_naming", "pooling"), folder)) {
        run.ready();
        assertThat(newIdsOverCheckpoints(market, load)).isLessThanOrEqualTo(2);
        checkEachPriceAppearsOnce(market, load, run);
      }
    }
    market.set("kafka.transaction_naming", "incrementing");
    try (FaultRun run = new FaultRun(market, folder)) {
      assertThat(run.exit()).isNotZero();
      assertThat(run.err()).contains("back to INCREMENTING");
    }
    for (String delivery : List.of("at-least-once", "exactly-once")) {
      try (FaultRun run = new FaultRun(market.set("kafka.delivery", delivery), folder)) {
        run.ready().stop();
      }
    }
  }

  @Test
  void aCheckpointWithOpenTransactionsRestoresUnderPoolingAndSoDoesAPooledOne(FaultMarket market)
      throws Exception {
    market.set("kafka.delivery", "exactly-once").flink("parallelism.default", 2).createTopics(2);
    try (Load load = new Load(market)) {
      try (FaultRun run = new FaultRun(market, folder)) {
        run.ready();
        load.awaitCheckpoint();
        run.kill();
      }
      killWithOpenTransactions(market, 2);

      market.set("kafka.transaction_naming", "pooling").flink("parallelism.default", 1);
      try (FaultRun run = new FaultRun(market, folder)) {
        run.ready();
        load.awaitCheckpoint();
        load.awaitFreshPrice();
        run.kill();
      }
      killWithOpenTransactions(market, 1);

      try (FaultRun run = new FaultRun(market.flink("parallelism.default", 2), folder)) {
        run.ready();
        checkEachPriceAppearsOnce(market, load, run);
      }
    }
  }

  /** The savepoint names a transaction to commit, whose id the job has since used again. */
  @Test
  void anOlderPooledSavepointStillRestores(FaultMarket market) throws Exception {
    market.set("kafka.delivery", "exactly-once").set("kafka.transaction_naming", "pooling");
    Path older = Files.createDirectory(folder.resolve("older"));
    try (Load load = new Load(market.createTopics(1))) {
      priceAndStop(market, load, folder);
      FileUtils.copyDirectory(
          FaultRun.stateDir(folder).toFile(), FaultRun.stateDir(older).toFile());
      priceAndStop(market, load, folder);
      priceAndStop(market, load, older);
    }
  }

  private static void priceAndStop(FaultMarket market, Load load, Path folder) throws Exception {
    try (FaultRun run = new FaultRun(market, folder)) {
      run.ready();
      for (int i = 0; i < 3; i++) {
        long events = 2 * load.sent();
        run.until(() -> market.checkpointed() > events);
      }
      run.stop();
    }
  }
}
