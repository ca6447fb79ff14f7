package dev.floorline.logs.table;

import dev.floorline.features.CategoryText;
import dev.floorline.logs.file.LineReader;
import dev.floorline.logs.text.NumberText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Splits delimited lines into trimmed cells. Quotes follow RFC 4180 wherever that gives a row of
 * the table's width. A CSV library would stop at an unmatched quote, or swallow the rows after it;
 * here such a quote loses one row at most.
 */
final class CellSplitter {
  /** The width while the table's is not yet known. */
  static final int ANY_WIDTH = -1;

  private static final int MAX_LINES_PER_ROW = 200;
  private static final int UNCLOSED = -1;
  private static final int MALFORMED = -2;

  private enum Quotes {
    DOUBLED,
    BACKSLASHED,
    /** Doubled where a cell is well formed, and plain characters where it is not. */
    LENIENT,
    PLAIN
  }

  /** A row's text, which may span lines, and its cells. */
  record Split(String text, List<String> cells) {}

  private final LineReader lines;
  private final char delimiter;
  private boolean unclosed;

  CellSplitter(LineReader lines, char delimiter) {
    this.lines = lines;
    this.delimiter = delimiter;
  }

  /** Splits the line just read, and consumes further lines if a quoted cell continues into them. */
  Split split(String line, int width) throws IOException {
    if (line.indexOf('"') < 0) {
      return new Split(line, splitCells(line, Quotes.PLAIN));
    }
    List<String> cells = splitCells(line, Quotes.DOUBLED);
    if (fits(cells, width)) {
      return new Split(line, cells);
    }
    boolean continues = unclosed;
    cells = splitSingleLine(line, width);
    Split multiLine = continues ? joinLines(line, cells, width) : null;
    return multiLine == null ? new Split(line, cells) : multiLine;
  }

  private static boolean fits(List<String> cells, int width) {
    return width == ANY_WIDTH ? !cells.isEmpty() : cells.size() == width;
  }

  /**
   * Splits the line as a complete row, under the strictest quoting rule that gives {@code width}
   * cells.
   */
  private List<String> splitSingleLine(String line, int width) {
    List<String> cells = splitCells(line, Quotes.DOUBLED);
    if (!fits(cells, width) && line.contains("\\\"")) {
      cells = splitCells(line, Quotes.BACKSLASHED);
    }
    if (!fits(cells, width)) {
      cells = splitCells(line, Quotes.LENIENT);
    }
    // Tab-separated logs are mostly written with no quoting at all.
    return delimiter == '\t' && !fits(cells, width) ? splitCells(line, Quotes.PLAIN) : cells;
  }

  /**
   * Whether two lines look like separate rows: both have the full width, and a number in the same
   * column.
   */
  private static boolean areRows(List<String> one, List<String> other, int width) {
    return one.size() == width
        && other.size() == width
        && IntStream.range(0, width)
            .anyMatch(i -> NumberText.isNumber(one.get(i)) && NumberText.isNumber(other.get(i)));
  }

  /**
   * Joins the lines that a quoted cell spans into one row. Returns null if the opening quote turns
   * out to be unmatched.
   */
  private @Nullable Split joinLines(String first, List<String> firstCells, int width)
      throws IOException {
    StringBuilder text = new StringBuilder(first);
    List<String> previous = firstCells;
    for (int extra = 0;
        extra < MAX_LINES_PER_ROW && text.length() < LineReader.MAX_LENGTH;
        extra++) {
      String line = lines.peek(extra);
      if (line == null) {
        return null;
      }
      List<String> own = splitSingleLine(line, width);
      if (areRows(previous, own, width)) {
        return null;
      }
      previous = own.size() == width ? own : previous;
      text.append('\n').append(line);
      if (line.indexOf('"') >= 0) {
        List<String> cells = splitCells(text.toString(), Quotes.DOUBLED);
        if (fits(cells, width)) {
          for (int i = 0; i <= extra; i++) {
            lines.next();
          }
          return new Split(text.toString(), cells);
        }
        if (!unclosed) {
          return null;
        }
      }
    }
    return null;
  }

  /** The cells, or none if the quotes break the rule. */
  private List<String> splitCells(String text, Quotes quotes) {
    List<String> cells = new ArrayList<>(16);
    unclosed = false;
    int start = 0;
    while (start <= text.length()) {
      int open = skipSpaces(text, start);
      int end = MALFORMED;
      if (quotes != Quotes.PLAIN && open < text.length() && text.charAt(open) == '"') {
        end = addQuoted(text, open, quotes == Quotes.BACKSLASHED, cells);
        if (end < 0 && quotes != Quotes.LENIENT) {
          unclosed = end == UNCLOSED;
          return List.of();
        }
      }
      if (end < 0) {
        end = text.indexOf(delimiter, open);
        end = end < 0 ? text.length() : end;
        cells.add(CategoryText.trim(text.substring(open, end)));
      }
      start = end + 1;
    }
    return cells;
  }

  /** Adds a quoted cell and returns the index of its end, or returns UNCLOSED or MALFORMED. */
  private int addQuoted(String text, int open, boolean backslashed, List<String> cells) {
    StringBuilder cell = new StringBuilder();
    int i = open + 1;
    while (i < text.length()) {
      char c = text.charAt(i++);
      char following = i < text.length() ? text.charAt(i) : '\n';
      if (backslashed
          ? c == '\\' && (following == '"' || following == '\\')
          : c == '"' && following == '"') {
        cell.append(following);
        i++;
      } else if (c != '"') {
        cell.append(c);
      } else {
        int end = skipSpaces(text, i);
        if (end < text.length() && text.charAt(end) != delimiter) {
          return MALFORMED;
        }
        cells.add(CategoryText.trim(cell.toString()));
        return end;
      }
    }
    return UNCLOSED;
  }

  private int skipSpaces(String text, int from) {
    int i = from;
    while (i < text.length() && text.charAt(i) == ' ' && delimiter != ' ') {
      i++;
    }
    return i;
  }
}
