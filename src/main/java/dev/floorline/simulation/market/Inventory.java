package dev.floorline.simulation.market;

import dev.floorline.simulation.PortableRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/**
 * The kinds of impression in a market. The logarithm of an impression's price level is the sum of
 * its features' effects, which a {@link Market} draws.
 *
 * @param skew the share of draws in which a category's k-th value is 1/k as common as its first. In
 *     the other draws all are equally common, unless there are over a hundred
 */
public record Inventory(List<Category> categories, Numbers numbers, double skew) {
  /** The 480 combinations of site, format, country and device in {@code simulate} and the demo. */
  public static final Inventory STANDARD =
      new Inventory(
          List.of(
              new Category(
                  "site",
                  0.55,
                  List.of(
                      "news", "sport", "games", "recipes", "weather", "finance", "travel", "music",
                      "cars", "health")),
              new Category("format", 0.4, List.of("banner", "native", "video", "interstitial")),
              new Category("country", 0.3, List.of("US", "GB", "DE", "BR")),
              new Category("device", 0.15, List.of("phone", "tablet", "desktop"))),
          new Numbers(0, false, 0, 0),
          0);

  /** Contexts have ids only in an inventory that has no more than these. */
  static final int MOST_CONTEXTS = 4096;

  private static final int MOST_EVEN_VALUES = 100;

  /** A feature. The effect of each of its values is normal with the deviation {@code spread}. */
  public record Category(String name, double spread, List<String> values) {
    public static Category numbered(String name, double spread, int values) {
      return new Category(name, spread, IntStream.range(0, values).mapToObj(i -> "v" + i).toList());
    }

    public double[] drawEffects(PortableRandom random) {
      return values.stream().mapToDouble(value -> spread * random.normal()).toArray();
    }
  }

  /**
   * Numeric features, whose logarithms all differ from one x by a constant.
   *
   * @param repeatLevel whether x is the categories' effect, so that the numbers add nothing. If
   *     not, x is uniform and has the effect slope·x + bend·x²
   */
  public record Numbers(int count, boolean repeatLevel, double slope, double bend) {
    private static final double REACH = 1.6;
    private static final double GAP = 0.4;
  }

  /** The {@code features} section of a config for these impressions. */
  public String featuresYaml() {
    List<String> fields = new ArrayList<>();
    categories.forEach(category -> fields.add("{category: " + category.name() + "}"));
    for (int number = 0; number < numbers.count(); number++) {
      fields.add("{number: n" + number + ", range: [0.1, 10], log: true}");
    }
    return "{fields: " + fields + "}";
  }

  /**
   * The index of each category's value in every context, in the order of the contexts' ids. It is
   * empty if there are numeric features or too many contexts.
   */
  public List<int[]> contexts() {
    return IntStream.range(0, listedContexts()).mapToObj(this::valuesOf).toList();
  }

  private int listedContexts() {
    double count = 1;
    for (Category category : categories) {
      count *= category.values().size();
    }
    return numbers.count() > 0 || count > MOST_CONTEXTS ? 0 : (int) count;
  }

  private int[] valuesOf(int id) {
    int[] values = new int[categories.size()];
    int rest = id;
    for (int field = values.length - 1; field >= 0; field--) {
      int size = categories.get(field).values().size();
      values[field] = rest % size;
      rest /= size;
    }
    return values;
  }

  private int idOf(int[] values) {
    if (listedContexts() == 0) {
      return ImpressionContext.NO_ID;
    }
    int id = 0;
    for (int field = 0; field < values.length; field++) {
      id = id * categories.get(field).values().size() + values[field];
    }
    return id;
  }

  /** Draws an impression. {@code unit} is its level if all of its effects are 0. */
  ImpressionContext draw(double[][] effects, double unit, PortableRandom random) {
    int[] values = new int[categories.size()];
    Arrays.setAll(values, field -> pick(effects[field].length, random));
    Map<String, Object> features = new LinkedHashMap<>();
    double logLevel = 0;
    for (int field = 0; field < values.length; field++) {
      Category category = categories.get(field);
      features.put(category.name(), category.values().get(values[field]));
      logLevel += effects[field][values[field]];
    }
    double x = logLevel;
    if (numbers.count() > 0 && !numbers.repeatLevel()) {
      x = random.uniform(-Numbers.REACH, Numbers.REACH);
      logLevel += numbers.slope() * x + numbers.bend() * x * x;
    }
    for (int number = 0; number < numbers.count(); number++) {
      features.put("n" + number, FastMath.exp(x + Numbers.GAP * number));
    }
    return new ImpressionContext(
        features, values, idOf(values), unit * FastMath.exp(logLevel), 0, Double.NaN);
  }

  private int pick(int values, PortableRandom random) {
    return values > MOST_EVEN_VALUES || random.uniform() < skew
        ? (int) FastMath.pow(values + 1.0, random.uniform()) - 1
        : random.below(values);
  }
}
