package dev.floorline.backtest.results;

import dev.floorline.report.Block;
import dev.floorline.report.Block.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Builds a table from columns, each given as a heading and a function from a row to its cell. */
final class Table<T> {
  private static final int MAX_TEXT_LENGTH = 200;

  private final List<Column> columns = new ArrayList<>();
  private final List<Function<T, String>> cells = new ArrayList<>();

  Table<T> text(String title, Function<T, String> cell) {
    columns.add(Column.text(title));
    cells.add(cell.andThen(Table::shortened));
    return this;
  }

  Table<T> number(String title, Function<T, String> cell) {
    columns.add(Column.number(title));
    cells.add(cell);
    return this;
  }

  Table<T> numberIf(boolean wanted, String title, Function<T, String> cell) {
    return wanted ? number(title, cell) : this;
  }

  Block of(List<T> rows) {
    return Block.table(
        columns,
        rows.stream().map(row -> cells.stream().map(cell -> cell.apply(row)).toList()).toList());
  }

  private static String shortened(String text) {
    return text.codePointCount(0, text.length()) <= MAX_TEXT_LENGTH
        ? text
        : text.substring(0, text.offsetByCodePoints(0, MAX_TEXT_LENGTH)) + "…";
  }
}
