package dev.floorline.uplift.results;

import dev.floorline.config.Config;
import dev.floorline.report.Interval;
import dev.floorline.uplift.data.Estimate;
import dev.floorline.uplift.data.Experiment;
import dev.floorline.uplift.data.Groups;
import dev.floorline.uplift.data.Segment;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An experiment's totals, with those of its largest segments. */
public final class UpliftResults {
  /** Segments are picked by their size and never by their result, so their intervals still hold. */
  private static final int SEGMENTS_KEPT = 20;

  private static final Comparator<Segment> LARGEST_FIRST =
      Comparator.<Segment>comparingLong(segment -> -segment.groups().impressions())
          .thenComparing(Segment::name);

  final Config config;
  final String source;
  public final Experiment experiment = new Experiment();

  /** The largest of the segments before {@code current}, which may still grow. */
  private List<Segment> largest = List.of();

  private @Nullable Segment current;
  private long segments;

  /** {@code source} says in a few words what was read. */
  public UpliftResults(Config config, String source) {
    this.config = config;
    this.source = source;
  }

  /** Adds a part of a segment. A segment's parts must follow each other. */
  public void add(Segment part) {
    if (current != null && current.name().equals(part.name())) {
      current.groups().merge(part.groups());
      return;
    }
    largest = largestSegments();
    current = part;
    segments++;
  }

  List<Segment> largestSegments() {
    return Stream.concat(largest.stream(), Stream.ofNullable(current))
        .sorted(LARGEST_FIRST)
        .limit(SEGMENTS_KEPT)
        .toList();
  }

  long segments() {
    return segments;
  }

  Groups groups() {
    return experiment.groups;
  }

  Estimate estimate(Groups groups) {
    return Estimate.of(groups, experiment.designEffect());
  }

  /** One of this many intervals that hold together; empty if there are too few sales. */
  Optional<Interval> interval(Groups groups, int comparisons) {
    return Optional.of(estimate(groups).interval(comparisons))
        .filter(interval -> Estimate.hasEnoughSales(groups) && !Double.isNaN(interval.low()));
  }
}
