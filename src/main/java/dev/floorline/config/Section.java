package dev.floorline.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.floorline.policy.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.stream.Stream;

/**
 * One mapping of the config. It records which keys were read, so that all others can be refused as
 * unknown.
 */
final class Section implements Settings {
  private final String path;
  private final JsonNode node;
  private final Set<String> known = new LinkedHashSet<>();
  private final List<Section> children = new ArrayList<>();

  Section(String path, JsonNode node) {
    if (!node.isObject() && !isAbsent(node)) {
      String name = path.isEmpty() ? "the config" : path;
      throw new BadInputException(
          name + " is " + abbreviated(node) + "; it must hold keys and values");
    }
    this.path = path;
    this.node = node;
  }

  private static boolean isAbsent(JsonNode value) {
    return value.isMissingNode() || value.isNull();
  }

  private static String abbreviated(JsonNode value) {
    return "%.80s".formatted(value.isTextual() ? "'" + value.asText() + "'" : value);
  }

  private JsonNode get(String key) {
    known.add(key);
    return node.path(key);
  }

  private String pathOf(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }

  boolean has(String key) {
    return !isAbsent(get(key));
  }

  /** The error for a key whose value is not {@code allowed}. */
  BadInputException bad(String key, String allowed) {
    String found = has(key) ? abbreviated(get(key)) : "missing";
    return new BadInputException(pathOf(key) + " is " + found + "; it must be " + allowed);
  }

  BadInputException notOneOf(String key, List<String> allowed) {
    String hint = has(key) ? Spelling.didYouMean(get(key).asText(), allowed) : "";
    return bad(key, "one of " + String.join(", ", allowed) + "." + hint);
  }

  @Override
  public BadInputException refuse(String reason) {
    return new BadInputException(path + ": " + reason);
  }

  @Override
  public double positive(String key, double byDefault) {
    return number(key, byDefault, number -> number > 0, "a number above 0");
  }

  @Override
  public double nonNegative(String key, double byDefault) {
    return number(key, byDefault, number -> number >= 0, "a number of 0 or more");
  }

  private double number(String key, double byDefault, DoublePredicate inRange, String allowed) {
    if (!has(key)) {
      return byDefault;
    }
    double number = get(key).asDouble();
    if (!get(key).isNumber() || !Double.isFinite(number) || !inRange.test(number)) {
      throw bad(key, allowed);
    }
    return number;
  }

  @Override
  public long whole(String key, long byDefault, long low, long high) {
    if (!has(key)) {
      return byDefault;
    }
    JsonNode value = get(key);
    boolean whole = value.canConvertToExactIntegral() && value.canConvertToLong();
    if (!whole || value.asLong() < low || value.asLong() > high) {
      throw bad(key, "a whole number from " + low + " to " + high);
    }
    return value.asLong();
  }

  @Override
  public boolean flag(String key, boolean byDefault) {
    return switch (text(key, Boolean.toString(byDefault)).toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw bad(key, "true or false");
    };
  }

  @Override
  public <E extends Enum<E>> E choice(String key, E byDefault) {
    if (!has(key)) {
      return byDefault;
    }
    E[] constants = byDefault.getDeclaringClass().getEnumConstants();
    List<String> names =
        Stream.of(constants).map(c -> c.name().toLowerCase(Locale.ROOT).replace('_', '-')).toList();
    int index = names.indexOf(get(key).asText());
    if (index < 0) {
      throw notOneOf(key, names);
    }
    return constants[index];
  }

  Optional<String> text(String key) {
    if (!has(key)) {
      return Optional.empty();
    }
    if (!get(key).isValueNode() || get(key).asText().isEmpty()) {
      throw bad(key, "a single value that is not empty");
    }
    return Optional.of(get(key).asText());
  }

  String text(String key, String byDefault) {
    return text(key).orElse(byDefault);
  }

  boolean isMapping(String key) {
    return get(key).isObject();
  }

  /** The keys of a section whose keys the user chooses. */
  List<String> keys() {
    return node.properties().stream().map(Map.Entry::getKey).toList();
  }

  /** A list of names; a single name counts as a list of one. */
  List<String> texts(String key) {
    if (!get(key).isArray()) {
      return text(key).stream().toList();
    }
    List<String> texts = new ArrayList<>();
    for (JsonNode item : get(key)) {
      if (!item.isValueNode() || item.isNull() || item.asText().isEmpty()) {
        throw bad(key, "a list of names");
      }
      texts.add(item.asText());
    }
    return List.copyOf(texts);
  }

  /** The items of a list; none if the key is left out. */
  List<JsonNode> list(String key, String allowed) {
    if (has(key) && !get(key).isArray()) {
      throw bad(key, allowed);
    }
    return get(key).valueStream().toList();
  }

  Duration duration(String key, Duration byDefault) {
    if (!has(key)) {
      return byDefault;
    }
    return Durations.parse(get(key).asText()).orElseThrow(() -> bad(key, Durations.ALLOWED));
  }

  /** Keys that belong to another program, with nested mappings flattened to dotted names. */
  Map<String, String> passThrough(String key) {
    Map<String, String> flat = new TreeMap<>();
    flatten("", new Section(pathOf(key), get(key)).node, flat);
    return Collections.unmodifiableMap(flat);
  }

  private static void flatten(String prefix, JsonNode mapping, Map<String, String> flat) {
    for (Map.Entry<String, JsonNode> property : mapping.properties()) {
      JsonNode value = property.getValue();
      if (value.isObject()) {
        flatten(prefix + property.getKey() + ".", value, flat);
      } else if (!value.isNull()) {
        flat.put(prefix + property.getKey(), value.isArray() ? value.toString() : value.asText());
      }
    }
  }

  @Override
  public Section section(String key) {
    return child(key, get(key));
  }

  Section child(String name, JsonNode value) {
    Section child = new Section(pathOf(name), value);
    children.add(child);
    return child;
  }

  /** Refuses the first key, here or in a nested section, that nothing asked for. */
  void refuseUnknownKeys() {
    for (String key : keys()) {
      if (!known.contains(key)) {
        throw new BadInputException(
            "unknown key %s; allowed here: %s.%s"
                .formatted(pathOf(key), String.join(", ", known), Spelling.didYouMean(key, known)));
      }
    }
    children.forEach(Section::refuseUnknownKeys);
  }
}
