package dev.floorline.uplift.pipeline;

import dev.floorline.batch.BoundedOperator;
import dev.floorline.batch.SortKey;
import dev.floorline.batch.Sorting;
import dev.floorline.config.Config;
import dev.floorline.features.Hashing;
import dev.floorline.uplift.data.Experiment;
import dev.floorline.uplift.data.Groups;
import dev.floorline.uplift.data.Result;
import dev.floorline.uplift.data.Segment;
import java.util.HashMap;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.flink.api.java.tuple.Tuple2;

/**
 * Adds up the results that a subclass finds in its sorted input. It emits serialized {@link
 * Segment}s, keyed so that a segment's parts sort together, and at the end one {@link Experiment}.
 */
abstract class TotalsOperator
    extends BoundedOperator<Tuple2<SortKey, byte[]>, Tuple2<SortKey, byte[]>> {
  private static final long serialVersionUID = 1;

  /** The segments' totals are emitted whenever there are this many, which bounds their memory. */
  private static final int MAX_SEGMENTS = 10_000;

  final Config pricingConfig;
  final Experiment experiment = new Experiment();
  private final HashMap<String, Groups> segments = new HashMap<>();

  private long clusterKey;
  private boolean clusterIsControl;
  private boolean inCluster;
  private double clusterRevenue;
  private double clusterSize;

  TotalsOperator(Config pricingConfig) {
    this.pricingConfig = pricingConfig;
  }

  /** Adds a result. The results of one cluster have the same key, and must follow each other. */
  final void add(Result result, long cluster) {
    if (cluster != clusterKey || result.control() != clusterIsControl) {
      finishCluster();
    }
    inCluster = true;
    clusterKey = cluster;
    clusterIsControl = result.control();
    if (!Double.isNaN(result.revenue())) {
      clusterRevenue += result.weight() * result.revenue();
      clusterSize += result.weight();
    }
    experiment.add(result);
    segments.computeIfAbsent(result.segment(), name -> new Groups()).add(result);
    if (segments.size() >= MAX_SEGMENTS) {
      emitSegments();
    }
  }

  private void finishCluster() {
    if (inCluster) {
      (clusterIsControl ? experiment.controlClusters : experiment.policyClusters)
          .add(clusterRevenue, clusterSize);
    }
    inCluster = false;
    clusterRevenue = 0;
    clusterSize = 0;
  }

  private void emitSegments() {
    segments.forEach(
        (name, groups) ->
            emit(
                Sorting.keyed(
                    Hashing.of(1, name),
                    Hashing.of(2, name),
                    0,
                    SerializationUtils.serialize(new Segment(name, groups)))));
    segments.clear();
  }

  /** Adds the result of the impression in hand, if there is one. */
  abstract void finishImpression();

  @Override
  public final void endInput() {
    finishImpression();
    finishCluster();
    emitSegments();
    emit(Sorting.keyed(Long.MIN_VALUE, 0, 0, SerializationUtils.serialize(experiment)));
  }
}
