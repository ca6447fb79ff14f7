package dev.floorline.simulation.market;

import dev.floorline.simulation.PortableRandom;
import org.hipparchus.util.FastMath;

/**
 * What an unsold impression earns elsewhere.
 *
 * @param mean an absolute amount, which does not move with the bids
 * @param carried whether the impression carries the mean. If not, only a no-sale's feedback gives
 *     what was earned
 * @param noise the deviation of the logarithm of what is earned
 */
public record Fallback(double mean, boolean carried, double noise) {
  public static final Fallback NONE = new Fallback(0, false, 0);

  /** What the impression says that it earns if unsold, or NaN. */
  double onImpression() {
    return carried ? mean : Double.NaN;
  }

  /** Draws what a no-sale's feedback says that it earned, or NaN if it says nothing. */
  double drawReported(PortableRandom random) {
    if (carried || mean == 0) {
      return Double.NaN;
    }
    return mean * FastMath.exp(noise * (random.normal() - noise / 2));
  }
}
