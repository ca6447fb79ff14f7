package dev.floorline.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.floorline.config.Config;
import dev.floorline.config.Fingerprint;
import dev.floorline.features.Decimals;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The settings of the job that published a model, so that a reader can say where its own differ.
 */
public record ModelSettings(Fingerprint fingerprint, double minPrice, double maxPrice) {
  public static ModelSettings of(Config config) {
    return new ModelSettings(config.fingerprint(), config.prices().min(), config.prices().max());
  }

  /** The key of each setting that makes these models unusable to the reader, with both values. */
  public Map<String, String> differencesFrom(ModelSettings reader) {
    Map<String, String> found = new LinkedHashMap<>();
    if (!fingerprint.policy().equals(reader.fingerprint.policy())) {
      addIfDifferent(found, "prices.min", limit(minPrice), limit(reader.minPrice));
      addIfDifferent(found, "prices.max", limit(maxPrice), limit(reader.maxPrice));
      addIfDifferent(found, "policy", fingerprint.policy(), reader.fingerprint.policy());
    }
    addIfDifferent(found, "features", fingerprint.features(), reader.fingerprint.features());
    return found;
  }

  private static void addIfDifferent(
      Map<String, String> found, String key, String job, String reader) {
    if (!job.equals(reader)) {
      found.put(key, "the job has %s %s, but this config has %s".formatted(key, job, reader));
    }
  }

  private static String limit(double price) {
    return Double.isInfinite(price) ? "unset" : Decimals.canonical(price);
  }

  int bytes() {
    return 2 * (Integer.BYTES + Double.BYTES)
        + (fingerprint.policy() + fingerprint.features()).getBytes(UTF_8).length;
  }

  void write(ByteBuffer out) {
    Frames.putBytes(out, fingerprint.policy().getBytes(UTF_8));
    Frames.putBytes(out, fingerprint.features().getBytes(UTF_8));
    out.putDouble(minPrice).putDouble(maxPrice);
  }

  static ModelSettings read(ByteBuffer in) {
    return new ModelSettings(
        new Fingerprint(
            new String(Frames.getBytes(in), UTF_8), new String(Frames.getBytes(in), UTF_8)),
        in.getDouble(),
        in.getDouble());
  }
}
