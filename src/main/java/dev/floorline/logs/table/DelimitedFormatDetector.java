package dev.floorline.logs.table;

import dev.floorline.config.LogConfig;
import dev.floorline.logs.file.LineReader;
import dev.floorline.logs.text.NumberText;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds a delimited file's delimiter and header in its first lines. The header is the line that
 * names the most wanted columns or, if none does, the first full line, unless that holds data.
 */
final class DelimitedFormatDetector {
  private static final String DELIMITERS = "\t;,|^\u0001";
  private static final int MAX_TITLE_ROWS = 100;
  private static final int MAX_SUBTITLES = 4;
  private static final Pattern YEAR = Pattern.compile("\\b(19|20)\\d\\d\\b");

  private record Row(long line, List<String> cells) {}

  /**
   * A possible format. {@code namedCount} is how many wanted columns its header has, and {@code
   * fit} grows with the share of rows that agree with it.
   */
  private record Candidate(DelimitedFormat format, long namedCount, double fit) {}

  private final Set<String> wanted;
  private final List<String> configuredNames;

  private DelimitedFormatDetector(List<String> wanted, List<String> configuredNames) {
    this.wanted = wanted.stream().map(ColumnNames::fold).collect(Collectors.toSet());
    this.configuredNames = configuredNames;
  }

  static DelimitedFormat find(String head, LogConfig log, List<String> wanted) throws IOException {
    DelimitedFormatDetector detector = new DelimitedFormatDetector(wanted, log.columns());
    List<Candidate> candidates = new ArrayList<>();
    for (char delimiter : log.delimiter().map(String::valueOf).orElse(DELIMITERS).toCharArray()) {
      candidates.add(detector.candidate(rows(head, delimiter), delimiter));
    }
    Comparator<Candidate> byMerit =
        Comparator.comparingLong(Candidate::namedCount).thenComparingDouble(Candidate::fit);
    return Collections.max(candidates, byMerit).format();
  }

  /** A worksheet arrives separated by commas, whatever the config says of other files. */
  static DelimitedFormat findInWorksheet(String head, LogConfig log, List<String> wanted)
      throws IOException {
    DelimitedFormat found =
        new DelimitedFormatDetector(wanted, log.columns()).candidate(rows(head, ','), ',').format();
    return new DelimitedFormat(',', found.headerLine(), found.columns(), found.width(), true);
  }

  private static List<Row> rows(String head, char delimiter) throws IOException {
    LineReader lines = new LineReader(new StringReader(head));
    CellSplitter splitter = new CellSplitter(lines, delimiter);
    List<Row> rows = new ArrayList<>();
    for (String line = lines.next(); line != null; line = lines.next()) {
      long number = lines.number();
      List<String> cells = splitter.split(line, CellSplitter.ANY_WIDTH).cells();
      // NumPy and others write the header as a comment.
      boolean nonData =
          DelimitedFormat.isNonDataLine(line) && (cells.size() < 2 || line.length() < 8);
      if (DelimitedFormat.filled(cells) > 0 && !nonData) {
        rows.add(new Row(number, cells));
      }
    }
    return rows;
  }

  private Candidate candidate(List<Row> rows, char delimiter) {
    if (rows.isEmpty()) {
      return new Candidate(new DelimitedFormat(delimiter, 0, List.of(), 0, false), 0, 0);
    }
    int usualWidth = usualWidth(rows);
    int header = 0;
    for (int i = 1; i < Math.min(rows.size(), MAX_TITLE_ROWS); i++) {
      long gain = namedCount(rows.get(i)) - namedCount(rows.get(header));
      // A title such as "Price" can name as many wanted columns as the header does.
      boolean fuller =
          gain == 0 && isFull(rows.get(i), usualWidth) && !isFull(rows.get(header), usualWidth);
      boolean titled =
          gain == 0 && i <= header + MAX_SUBTITLES && isTitle(rows, header, i, usualWidth);
      header = gain > 0 || fuller || titled ? i : header;
    }
    long namedCount = namedCount(rows.get(header));
    if (!configuredNames.isEmpty() && (namedCount == 0 || namedCount < wanted.size())) {
      return scored(delimiter, 0, configuredNames, rows, 0);
    }
    List<Row> below = rows.subList(header + 1, rows.size());
    List<String> cells = rows.get(header).cells();
    if (namedCount > 0 || isHeader(cells, below)) {
      return scored(delimiter, rows.get(header).line(), cells, below, namedCount);
    }
    List<String> numbered =
        IntStream.rangeClosed(1, usualWidth).mapToObj(i -> "column" + i).toList();
    Candidate headerless = scored(delimiter, 0, numbered, rows, 0);
    return new Candidate(headerless.format(), 0, headerless.fit() * 0.6);
  }

  private static Candidate scored(
      char delimiter, long headerLine, List<String> names, List<Row> rows, long namedCount) {
    int usualWidth = rows.isEmpty() ? names.size() : usualWidth(rows);
    int least = DelimitedFormat.filled(names);
    List<String> columns =
        usualWidth < names.size() ? names.subList(0, Math.max(least, usualWidth)) : names;
    int width = Math.max(usualWidth, columns.size());
    long fitting =
        rows.stream()
            .map(Row::cells)
            .filter(cells -> cells.size() == width)
            .filter(cells -> DelimitedFormat.filled(cells) <= columns.size())
            .count();
    // A delimiter that the file never uses fits every row as one column, so it scores less.
    double weight = columns.size() == 1 ? 0.7 : 1.5 + 0.02 * Math.min(columns.size(), 20);
    double fit = weight * (fitting + 1) / (rows.size() + 1) + (delimiter == ',' ? 0 : 0.03);
    return new Candidate(
        new DelimitedFormat(delimiter, headerLine, List.copyOf(columns), width, false),
        namedCount,
        fit);
  }

  private static int usualWidth(List<Row> rows) {
    Map<Integer, Integer> counts = new TreeMap<>(Comparator.reverseOrder());
    rows.forEach(row -> counts.merge(row.cells().size(), 1, Integer::sum));
    return counts.entrySet().stream().max(Map.Entry.comparingByValue()).orElseThrow().getKey();
  }

  private long namedCount(Row row) {
    return wanted.isEmpty()
        ? 0
        : row.cells().stream().map(ColumnNames::fold).filter(wanted::contains).distinct().count();
  }

  private static boolean isFull(Row row, int usualWidth) {
    long filled = row.cells().stream().filter(cell -> !cell.isEmpty()).count();
    return row.cells().size() >= usualWidth - 1 && 2 * filled > usualWidth;
  }

  /**
   * Whether the row at {@code title} is a title above the real header. A title with a comma in it
   * can look like a header. A later full row of names above numbers is preferred if the title is
   * narrower, or if only the title contains a year.
   */
  private static boolean isTitle(List<Row> rows, int title, int header, int usualWidth) {
    List<String> above = rows.get(title).cells();
    List<String> names = rows.get(header).cells();
    List<Row> below = rows.subList(header + 1, rows.size());
    return names.size() == usualWidth
        && (above.size() < usualWidth
            || (hasYear(above)
                && above.stream().noneMatch(DelimitedFormatDetector::isNumberButNotYear)))
        && !hasYear(names)
        && names.stream().distinct().count() == usualWidth
        && names.stream().noneMatch(name -> NumberText.isMissing(name) || NumberText.isNumber(name))
        && IntStream.range(0, usualWidth).anyMatch(i -> 2 * numbersIn(below, i) > below.size());
  }

  private static boolean isNumberButNotYear(String cell) {
    return NumberText.isNumber(cell) && !YEAR.matcher(cell).matches();
  }

  private static boolean hasYear(List<String> cells) {
    return cells.stream().anyMatch(YEAR.asPredicate());
  }

  /** A header has no numbers in it, or at least has words above columns of numbers. */
  private static boolean isHeader(List<String> cells, List<Row> below) {
    long numbers = cells.stream().filter(NumberText::isNumber).count();
    long wordsOverNumbers =
        IntStream.range(0, cells.size())
            .filter(i -> !NumberText.isNumber(cells.get(i)) && !NumberText.isMissing(cells.get(i)))
            .filter(i -> 2 * numbersIn(below, i) > below.size())
            .count();
    return numbers == 0 || wordsOverNumbers > numbers;
  }

  private static long numbersIn(List<Row> rows, int column) {
    return rows.stream()
        .filter(row -> column < row.cells().size() && NumberText.isNumber(row.cells().get(column)))
        .count();
  }
}
