package dev.floorline.policy.adaptive.statistics;

/**
 * One outcome's evidence for Page's CUSUM test, both ways, which notices outcomes that keep beating
 * or missing their predictions. A test's state is two likelihood ratios, which spares a logarithm
 * for each outcome. They are packed into a long, which spares an object for each category value.
 *
 * @param rise how much likelier the outcome would have been had the odds of a sale risen
 * @param fall the same, had they fallen
 */
public record Cusum(float rise, float fall) {
  /** The state of a test that has seen nothing. */
  public static final long START = state(1, 1);

  /** For a sale that was predicted with this chance, against odds changed by this factor. */
  public static Cusum of(double chance, boolean sold, double factor) {
    return new Cusum(ratio(chance, sold, factor), ratio(chance, sold, 1 / factor));
  }

  private static float ratio(double chance, boolean sold, double factor) {
    return (float) ((sold ? factor : 1) / (1 - chance + factor * chance));
  }

  /** The state of a test after this outcome. */
  public long after(long state) {
    return state(risen(state) * rise, fallen(state) * fall);
  }

  /** Whether the likelihood ratio for a change, either way, has reached a threshold. */
  public static boolean exceeds(long state, double threshold) {
    return risen(state) >= threshold || fallen(state) >= threshold;
  }

  private static long state(float risen, float fallen) {
    return ((long) atLeastOne(fallen) << 32) | atLeastOne(risen);
  }

  /** Positive floats order as their bits do. */
  private static int atLeastOne(float ratio) {
    return Math.max(Float.floatToRawIntBits(ratio), Float.floatToRawIntBits(1));
  }

  private static float risen(long state) {
    return Float.intBitsToFloat((int) state);
  }

  private static float fallen(long state) {
    return Float.intBitsToFloat((int) (state >>> 32));
  }
}
