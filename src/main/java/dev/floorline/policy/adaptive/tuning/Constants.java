package dev.floorline.policy.adaptive.tuning;

import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads and replaces the numbers of {@link Hyperparameters} by name. The basis stays as it is. */
public final class Constants {
  private Constants() {}

  /** The numbers that a record holds itself, in its own order. */
  public static Map<String, Double> of(Record record) {
    Map<String, Double> numbers = new LinkedHashMap<>();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      if (value(record, component) instanceof Number number) {
        numbers.put(component.getName(), number.doubleValue());
      }
    }
    return numbers;
  }

  /** The defaults with these changes. */
  public static Hyperparameters with(Map<String, Double> changes) {
    Map<String, Double> known = of(Hyperparameters.DEFAULTS);
    known.putAll(of(AuctionHyperparameters.DEFAULTS));
    for (String name : changes.keySet()) {
      if (!known.containsKey(name)) {
        throw new IllegalArgumentException(name + " is none of the constants " + known.keySet());
      }
    }
    return (Hyperparameters) changed(Hyperparameters.DEFAULTS, changes);
  }

  private static Object changed(Record record, Map<String, Double> changes) {
    RecordComponent[] components = record.getClass().getRecordComponents();
    Object[] values = new Object[components.length];
    for (int i = 0; i < values.length; i++) {
      Double change = changes.get(components[i].getName());
      values[i] = value(record, components[i]);
      if (values[i] instanceof Record inner) {
        values[i] = changed(inner, changes);
      } else if (change != null) {
        values[i] = values[i] instanceof Integer ? (Object) (int) Math.round(change) : change;
      }
    }
    try {
      return record.getClass().getDeclaredConstructors()[0].newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Object value(Record record, RecordComponent component) {
    try {
      return component.getAccessor().invoke(record);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
