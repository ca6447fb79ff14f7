package dev.floorline.bench;

import static dev.floorline.auction.BuyerModel.IGNORE_FLOOR;
import static dev.floorline.auction.BuyerModel.MEET_FLOOR;
import static dev.floorline.auction.BuyerModel.SHADE_TO_FLOOR;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.floorline.auction.BuyerModel;
import dev.floorline.config.Config;
import dev.floorline.features.Features;
import dev.floorline.features.FieldSpec;
import dev.floorline.features.Hashing;
import dev.floorline.policy.Model;
import dev.floorline.policy.Outcome;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Times a step of {@code adaptive} against that of another release, in one JVM. Each has a class
 * loader of its own, with its own copy of {@link Timer}, and they take turns on the same auctions.
 * A step is an offer and its outcome.
 */
final class ReleaseSteps {
  private static final int WARM_UP_ROUNDS = 4;
  private static final int ROUNDS = 15;

  private ReleaseSteps() {}

  /**
   * Gives the nanoseconds of a step of one kind. A "young" and an "old" model post prices. The
   * "paid" kinds are old models in first-price auctions, where buyers bid half of their value. In
   * "paid_even" they all meet floors. In "paid_uneven" those of half of the domains shade to the
   * floor, and the others ignore it.
   */
  public static final class Timer implements ToDoubleFunction<String>, Function<String, Long> {
    private static final int AUCTIONS = 1 << 16;
    private static final int STEPS = 100_000;
    private static final int YOUTH = 2000;

    private final Config config = Config.parse(Traffic.CATEGORIES.yaml());
    private final Features[] features = new Features[AUCTIONS];
    private final double[] medians = new double[AUCTIONS];
    private final double[] noise = new double[AUCTIONS - 1];
    private final BuyerModel[] unevenBuyers = new BuyerModel[AUCTIONS];
    private final Map<String, Model> old = new HashMap<>();
    private int step;

    public Timer() {
      SplittableRandom random = new SplittableRandom(4);
      for (int i = 0; i < AUCTIONS; i++) {
        Map<String, String> impression = Traffic.categories(random);
        features[i] = ((FieldSpec) config.features()).encode(impression, 0);
        medians[i] = Traffic.median(impression);
        boolean shades = (Hashing.of(1, impression.get("domain")) & 1) == 0;
        unevenBuyers[i] = shades ? SHADE_TO_FLOOR : IGNORE_FLOOR;
      }
      Arrays.setAll(noise, i -> Traffic.noise(random));
    }

    @Override
    public double applyAsDouble(String kind) {
      Model kept = old.computeIfAbsent(kind, unused -> config.policy().newModel());
      long start = System.nanoTime();
      for (int done = 0; done < STEPS; done += YOUTH) {
        switch (kind) {
          case "young" -> play(config.policy().newModel());
          case "old" -> play(kept);
          default -> playAuctions(kept, kind.equals("paid_even"));
        }
      }
      return (System.nanoTime() - start) / (double) STEPS;
    }

    private void play(Model model) {
      for (int i = 0; i < YOUTH; i++) {
        int at = ++step % AUCTIONS;
        double price = model.offer(features[at], Hashing.mix(step)).price();
        model.learn(
            features[at], Outcome.of(price, medians[at] * noise[step % noise.length] >= price));
      }
    }

    private void playAuctions(Model model, boolean even) {
      for (int i = 0; i < YOUTH; i++) {
        int at = ++step % AUCTIONS;
        double floor = model.offer(features[at], Hashing.mix(step)).price();
        double value = medians[at] * noise[step % noise.length];
        double paid = (even ? MEET_FLOOR : unevenBuyers[at]).bid(value / 2, 0.5, floor);
        model.learn(features[at], new Outcome(floor, !Double.isNaN(paid), Double.NaN, paid));
      }
    }

    /** The slices with a curve of their own. Earlier releases have no slices to ask for. */
    @Override
    public Long apply(String kind) {
      return Objects.requireNonNull(old.get(kind)).sliceGains().stream()
          .filter(slice -> !slice.field().isEmpty() && !slice.pooled())
          .count();
    }
  }

  /** Adds the median times, and the median ratio of the release's time to this checkout's. */
  static void measure(Path releaseJar, ObjectNode results) throws Exception {
    List<String> classPath =
        List.of(System.getProperty("java.class.path").split(File.pathSeparator));
    List<String> withRelease =
        Stream.concat(Stream.of(releaseJar.toString()), classPath.stream()).toList();
    try (URLClassLoader ours = loader(classPath);
        URLClassLoader theirs = loader(withRelease)) {
      List<ToDoubleFunction<String>> timers = List.of(timer(ours), timer(theirs));
      for (String kind : List.of("young", "old", "paid_even", "paid_uneven")) {
        List<double[]> rounds = new ArrayList<>();
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
          double[] times = timers.stream().mapToDouble(t -> t.applyAsDouble(kind)).toArray();
          if (round >= 0) {
            rounds.add(times);
          }
        }
        results
            .withObjectProperty("against_release")
            .putObject(kind)
            .put("nanoseconds", median(rounds, times -> times[0]))
            .put("release_nanoseconds", median(rounds, times -> times[1]))
            .put("speedup", median(rounds, times -> times[1] / times[0]))
            .put("slice_curves", sliceCurves(timers.get(0), kind));
      }
    }
  }

  @SuppressWarnings("unchecked")
  private static long sliceCurves(ToDoubleFunction<String> timer, String kind) {
    return ((Function<String, Long>) timer).apply(kind);
  }

  private static double median(List<double[]> rounds, ToDoubleFunction<double[]> figure) {
    return rounds.stream().mapToDouble(figure).sorted().toArray()[rounds.size() / 2];
  }

  private static URLClassLoader loader(List<String> classPath) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  @SuppressWarnings("unchecked")
  private static ToDoubleFunction<String> timer(ClassLoader loader)
      throws ReflectiveOperationException {
    return (ToDoubleFunction<String>)
        loader.loadClass(Timer.class.getName()).getConstructor().newInstance();
  }
}
