package dev.floorline.init;

import dev.floorline.features.FeatureSpec;
import dev.floorline.init.ColumnRoleGuess.Role;
import dev.floorline.logs.text.MessageText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Writes the {@code features} section. Each column with no role becomes a field, or a comment that
 * says why it is left out.
 */
final class FeatureGuess {
  private static final int MAX_FIELDS = 40;
  private static final int FEW_NUMBERS = 12;
  private static final int LONG_TEXT = 60;
  private static final int MAX_MEMBERS = 64;
  private static final Pattern SEPARATOR = Pattern.compile("[,;|]");
  private static final String CODE_WORDS =
      ".*id|.*code|zip|.*type|region|city|country|state|dma|metro|geo|hour|.*day|month|version"
          + "|category|cat|class|slot|site|publisher|placement|.*exchange|column\\d+";

  private final ColumnRoleGuess roles;
  private final List<String> fields = new ArrayList<>();
  private final Set<String> leftOut = new LinkedHashSet<>();
  private final List<String> notOfFormat = new ArrayList<>();
  private final List<ColumnProfile> used = new ArrayList<>();

  FeatureGuess(ColumnRoleGuess roles) {
    this.roles = roles;
  }

  /** The columns that {@link #write} made features of. */
  List<ColumnProfile> used() {
    return used;
  }

  void write(CommentedYamlWriter yaml, List<String> unusable) {
    yaml.line("features:");
    int dimension = dimension();
    if (dimension > 0) {
      yaml.line("  dimension: " + dimension, "the log holds ready vectors");
      unused().forEach(column -> leftOut.add(column.quotedName() + ": not part of the vector"));
    } else {
      writeFields(yaml);
    }
    unusable.forEach(
        name -> leftOut.add(MessageText.quoted(name) + ": not in every file exactly once"));
    if (!notOfFormat.isEmpty()) {
      leftOut.add(MessageText.names(notOfFormat) + ": not among this format's usual features");
    }
    if (!leftOut.isEmpty()) {
      yaml.comment("  ", "Left out:");
      leftOut.forEach(reason -> yaml.comment("  ", "  " + reason));
    }
  }

  private List<ColumnProfile> unused() {
    return roles.free().filter(column -> !used.contains(column)).toList();
  }

  private void writeFields(CommentedYamlWriter yaml) {
    addSizeCross();
    unused().forEach(this::addOrExclude);
    roles
        .get(Role.TIME)
        .filter(ColumnProfile::hasTimeOfDay)
        .filter(
            time -> time.times().getMax() - time.times().getMin() > Duration.ofHours(20).toMillis())
        .ifPresent(time -> fields.add("{time_of_day: 4h}"));
    if (fields.isEmpty()) {
      yaml.line("  fields: []", "no column is usable, so a segment has one floor at a time");
    } else {
      yaml.comment("  ", "Keep only what the exchange knows before the auction.");
      yaml.line("  fields:");
      fields.forEach(field -> yaml.line("    - " + field));
    }
  }

  /** The length of a ready vector: columns x1, x2, ... or a list x, with a norm of 1 at most. */
  private int dimension() {
    Optional<ColumnProfile> list = free("x").filter(ColumnProfile::holdsLists);
    if (list.isPresent()) {
      used.add(list.get());
      return Math.min(FeatureSpec.MAX_DIMENSION, list.get().texts().get(0).split(",", -1).length);
    }
    List<ColumnProfile> x = new ArrayList<>();
    for (Optional<ColumnProfile> next = free("x1");
        next.isPresent() && next.get().numericShare() > 0.9;
        next = free("x" + (x.size() + 1))) {
      x.add(next.get());
    }
    int rows = x.isEmpty() ? 0 : x.get(0).rows();
    long tooLong =
        IntStream.range(0, rows)
            .filter(row -> x.stream().mapToDouble(c -> c.number(row) * c.number(row)).sum() > 1.01)
            .count();
    // Beside other features, a lone x1 is just one more.
    boolean oneOfSeveral =
        x.size() == 1 && roles.free().anyMatch(c -> !x.contains(c) && reasonToExclude(c).isEmpty());
    if (tooLong > rows / 100 || oneOfSeveral) {
      return 0;
    }
    used.addAll(x);
    return Math.min(FeatureSpec.MAX_DIMENSION, x.size());
  }

  private Optional<ColumnProfile> free(String name) {
    return roles.free().filter(column -> column.isNamed(name)).findFirst();
  }

  /**
   * Crosses an ad's width and height into one category, since they mean little as separate numbers.
   */
  private void addSizeCross() {
    Optional<ColumnProfile> width = free(".*width|(.*(banner|video))?w").filter(this::isSize);
    Optional<ColumnProfile> height = free(".*height|(.*(banner|video))?h").filter(this::isSize);
    if (width.isPresent() && height.isPresent()) {
      used.addAll(List.of(width.get(), height.get()));
      fields.add(
          "{category: [%s, %s]}"
              .formatted(
                  CommentedYamlWriter.scalar(width.get().name()),
                  CommentedYamlWriter.scalar(height.get().name())));
    }
  }

  private boolean isSize(ColumnProfile column) {
    return column.numericShare() > 0.9
        && column.isWhole()
        && column.distinct() > 1
        && column.distinct() <= Math.max(FEW_NUMBERS, column.rows() / 50)
        && isUsual(column)
        && TargetLeakDetector.reason(column, roles).isEmpty();
  }

  private void addOrExclude(ColumnProfile column) {
    if (!isUsual(column) && TargetLeakDetector.outcomeReason(column, roles).isEmpty()) {
      notOfFormat.add(column.name());
      return;
    }
    Optional<String> reason = reasonToExclude(column);
    if (reason.isEmpty() && fields.size() >= MAX_FIELDS) {
      reason = Optional.of(MAX_FIELDS + " fields come before it");
    }
    if (reason.isPresent()) {
      // A list has one line, however many keys its objects have.
      String name =
          column.isListed() ? column.name().replaceFirst("\\.\\*\\..*", ".*") : column.name();
      leftOut.add(MessageText.quoted(name) + ": " + reason.get());
      return;
    }
    used.add(column);
    String name = CommentedYamlWriter.scalar(column.name());
    if (isSet(column)) {
      fields.add("{set: " + name + "}");
    } else {
      fields.add(isQuantity(column) ? number(column, name) : "{category: " + name + "}");
    }
  }

  private boolean isUsual(ColumnProfile column) {
    return roles.shape().format().map(format -> format.allowsFeature(column.name())).orElse(true);
  }

  private Optional<String> reasonToExclude(ColumnProfile column) {
    return TargetLeakDetector.reason(column, roles).or(() -> reasonUninformative(column));
  }

  private static Optional<String> reasonUninformative(ColumnProfile column) {
    if (column.present() == 0) {
      return Optional.of("always empty");
    }
    if (column.distinct() == 1 && column.present() == column.rows()) {
      return Optional.of("the same in every row");
    }
    if (ColumnRoleGuess.isTime(column)) {
      return Optional.of("a time");
    }
    if (isSet(column)) {
      boolean large = members(column).getMax() > MAX_MEMBERS;
      return large ? Optional.of("lists of over " + MAX_MEMBERS + " members") : Optional.empty();
    }
    if (isQuantity(column)) {
      if (column.isSerial()) {
        return Optional.of("different in nearly every row, like an id");
      }
      return column.numericShare() < 0.99
          ? Optional.of("numbers mixed with text, whose rows would be rejected")
          : Optional.empty();
    }
    if (column.distinct() > Math.max(2, 0.7 * column.present())) {
      return Optional.of("different in most rows, like an id");
    }
    long length = column.texts().stream().mapToLong(String::length).sum() / column.present();
    return length > LONG_TEXT ? Optional.of("long free text") : Optional.empty();
  }

  private static IntSummaryStatistics members(ColumnProfile column) {
    return column.texts().stream()
        .filter(text -> !text.isEmpty())
        .mapToInt(text -> SEPARATOR.split(text, -1).length)
        .summaryStatistics();
  }

  /** "Paris, France" always has two parts and a user agent has brackets: neither is a set. */
  private static boolean isSet(ColumnProfile column) {
    if (column.holdsLists()) {
      return true;
    }
    IntSummaryStatistics members = members(column);
    return column.numericShare() < 0.99
        && !(column.numericShare() > 0.9 && members.getMax() < 3)
        && members.getAverage() > 1.1
        && members.getMin() < members.getMax()
        && column.texts().stream().filter(text -> text.matches(".*[(/].*")).count()
            < column.rows() / 4.0;
  }

  /** A quantity, as opposed to a code that happens to be a number. */
  private static boolean isQuantity(ColumnProfile column) {
    boolean code = column.isWhole() ? column.hasWord(CODE_WORDS) : column.hasWord("version|.*id");
    return column.numericShare() >= 0.8
        && column.numbers().distinct().count() > Math.min(FEW_NUMBERS, column.rows() / 2 + 1)
        && !code;
  }

  private static String number(ColumnProfile column, String name) {
    Quantiles quantiles = Quantiles.of(column.numbers());
    double tail = quantiles.at(0.001) < quantiles.at(0.999) ? 0.001 : 0;
    double low = quantiles.at(tail);
    double high = quantiles.at(1 - tail);
    boolean log = low > 0 && high > 10 * low && quantiles.at(0.5) < low + (high - low) / 4;
    return "{number: %s, range: [%s, %s]%s}"
        .formatted(
            name,
            Quantiles.down(low, log ? low : high - low).toPlainString(),
            Quantiles.up(high, high - low).toPlainString(),
            log ? ", log: true" : "");
  }
}
