package dev.floorline.uplift.data;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The groups' totals over time, in periods that grow so that there are never many. */
public final class Periods implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int MOST = 48;

  /** The first periods' lengths in seconds. Each divides the next, and later ones double. */
  private static final List<Long> SECONDS =
      List.of(1L, 5L, 15L, 60L, 300L, 900L, 3600L, 10_800L, 21_600L, 86_400L);

  private TreeMap<Long, Groups> byStart = new TreeMap<>();
  private long millis = 1000;
  private long first = Long.MAX_VALUE;
  private long last = Long.MIN_VALUE;

  void add(long time, Result result) {
    first = Math.min(first, time);
    last = Math.max(last, time);
    period(time).add(result);
    widenToFit();
  }

  void merge(Periods other) {
    first = Math.min(first, other.first);
    last = Math.max(last, other.last);
    while (millis < other.millis) {
      widen();
    }
    other.byStart.forEach((start, groups) -> period(start).merge(groups));
    widenToFit();
  }

  private Groups period(long time) {
    return byStart.computeIfAbsent(time - Math.floorMod(time, millis), start -> new Groups());
  }

  private void widenToFit() {
    while (byStart.size() > MOST) {
      widen();
    }
  }

  private void widen() {
    millis =
        SECONDS.stream()
            .map(seconds -> 1000 * seconds)
            .filter(next -> next > millis)
            .findFirst()
            .orElse(2 * millis);
    Map<Long, Groups> narrow = byStart;
    byStart = new TreeMap<>();
    narrow.forEach((start, groups) -> period(start).merge(groups));
  }

  /** The periods that have impressions, by their start in epoch milliseconds. */
  public SortedMap<Long, Groups> byStart() {
    return byStart;
  }

  /** The time of the first impression, in epoch milliseconds. There must be one. */
  public long first() {
    return first;
  }

  public long last() {
    return last;
  }

  public long millis() {
    return millis;
  }
}
