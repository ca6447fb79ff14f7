package dev.floorline.features;

import java.time.Duration;
import java.util.List;

/** One entry of {@code features.fields}. */
public sealed interface Field {
  /** The name that people see, which also seeds the keys of the field's terms. */
  String name();

  /** The features that the field reads. */
  List<String> inputs();

  /** Everything that gives the field's terms their meaning, for fingerprints. */
  String describe();

  /**
   * A categorical feature whose values need not be known in advance. Several inputs are crossed
   * into one value.
   */
  record Category(List<String> inputs) implements Field {
    public Category {
      inputs = List.copyOf(inputs);
    }

    @Override
    public String name() {
      return String.join("*", inputs);
    }

    @Override
    public String describe() {
      return "category " + name();
    }
  }

  /** Any number of values at once: a list, or text split at commas, semicolons and bars. */
  record Members(String name) implements Field {
    @Override
    public List<String> inputs() {
      return List.of(name);
    }

    @Override
    public String describe() {
      return "set " + name;
    }
  }

  /** A number, clamped to {@code [low, high]} and scaled linearly or logarithmically. */
  record Numeric(String name, double low, double high, boolean log) implements Field {
    @Override
    public List<String> inputs() {
      return List.of(name);
    }

    @Override
    public String describe() {
      return "number %s %s..%s%s"
          .formatted(name, Decimals.canonical(low), Decimals.canonical(high), log ? " log" : "");
    }

    /** Where {@code number} lies in the range, from -1 to 1. */
    double position(double number) {
      double clamped = Math.max(low, Math.min(high, number));
      double share =
          log
              ? StrictMath.log(clamped / low) / StrictMath.log(high / low)
              : (clamped - low) / (high - low);
      return 2 * share - 1;
    }

    /** The number that lies this share of the way from {@code low} to {@code high}. */
    public double at(double share) {
      return log ? low * StrictMath.pow(high / low, share) : low + share * (high - low);
    }
  }

  /** The part of the UTC day that the impression's time falls in. */
  record TimeOfDay(Duration width) implements Field {
    @Override
    public String name() {
      return "time_of_day";
    }

    @Override
    public List<String> inputs() {
      return List.of();
    }

    @Override
    public String describe() {
      return "time_of_day " + width.toSeconds() + "s";
    }
  }
}
