package dev.floorline.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Lines, dots and bands as inline SVG. The plot stretches to the page's width while its text keeps
 * its size. A point that is NaN is left out and breaks its line.
 *
 * <p>A colour is a number: 0 is the page's accent, 1 to 5 are others, higher ones repeat, and
 * {@link #GREY} is for references. Series with the same name share an entry in the legend, and an
 * empty name has none.
 */
public final class LineChart {
  public static final int GREY = -1;

  private static final int COLOURS = 6;

  /** The plot's width and height in its own units. */
  private static final int GRID = 4000;

  @SuppressWarnings("ArrayRecordComponent") // Series are drawn, never compared.
  private record Series(String name, String style, double[] x, double[] y, double[] high) {
    boolean isBand() {
      return style.startsWith("band");
    }

    boolean isDots() {
      return style.startsWith("dots");
    }

    /** The SVG path of this series' symbol in the legend. */
    String legendPath() {
      return isBand() ? "M0 0h20v10H0" : isDots() ? "M10 5h0" : "M1 5h18";
    }
  }

  private final String title;
  private final Axis xAxis;
  private final Axis yAxis;
  private final List<Series> allSeries = new ArrayList<>();
  private String caption = "";

  public LineChart(String title, Axis x, Axis y) {
    this.title = title;
    xAxis = x;
    yAxis = y;
  }

  public LineChart line(String name, int colour, double[] x, double[] y) {
    return add(name, "line", colour, x, y, y);
  }

  public LineChart dashed(String name, int colour, double[] x, double[] y) {
    return add(name, "line dashed", colour, x, y, y);
  }

  public LineChart dots(String name, int colour, double[] x, double[] y) {
    return add(name, "dots", colour, x, y, y);
  }

  /** Shades from {@code low} to {@code high}, behind every line. */
  public LineChart band(String name, int colour, double[] x, double[] low, double[] high) {
    return add(name, "band", colour, x, low, high);
  }

  /** Small print under the chart. */
  public LineChart caption(String text) {
    caption = text;
    return this;
  }

  private LineChart add(
      String name, String kind, int colour, double[] x, double[] y, double[] top) {
    if (x.length != y.length || x.length != top.length) {
      throw new IllegalArgumentException("the coordinates of '" + name + "' differ in number");
    }
    String style = kind + (colour < 0 ? " grey" : " c" + colour % COLOURS);
    allSeries.add(new Series(name, style, x.clone(), y.clone(), top.clone()));
    return this;
  }

  public Block block() {
    Scale x =
        Scale.fit(xAxis, allSeries.stream().flatMapToDouble(m -> DoubleStream.of(m.x())), false);
    Scale y = Scale.fit(yAxis, allSeries.stream().flatMapToDouble(this::heights), true);
    Map<String, Map<String, String>> legend = new LinkedHashMap<>();
    List<Map<String, String>> paths = new ArrayList<>();
    int bands = 0;
    for (Series series : allSeries) {
      Map<String, String> shown =
          Map.of(
              "name",
              series.name(),
              "style",
              series.style(),
              "key",
              series.legendPath(),
              "d",
              path(series, x, y));
      // Bands are drawn first, and then lines in reverse order, so that the first line is on top.
      paths.add(series.isBand() ? bands++ : bands, shown);
      legend.merge(series.name(), shown, (old, next) -> series.isBand() ? old : next);
    }
    legend.remove("");
    return new Block(
        "chart",
        Map.ofEntries(
            Map.entry("title", title),
            Map.entry("caption", caption),
            Map.entry("grid", GRID),
            Map.entry("xTitle", xAxis.title()),
            Map.entry("yTitle", yAxis.title()),
            Map.entry("xTicks", ticks(x, x::position)),
            Map.entry("yTicks", ticks(y, value -> 1 - y.position(value))),
            Map.entry("legend", List.copyOf(legend.values())),
            Map.entry("paths", paths)));
  }

  /** A band's lower edge near 0 would stretch a log axis without end, so it does not count. */
  private DoubleStream heights(Series series) {
    DoubleStream high = DoubleStream.of(series.high());
    return yAxis.kind() == Axis.Kind.LOG
        ? high
        : DoubleStream.concat(high, DoubleStream.of(series.y()));
  }

  private static List<?> ticks(Scale scale, DoubleUnaryOperator position) {
    return scale.ticks().stream()
        .map(
            tick ->
                Map.of(
                    "at",
                    String.format(
                        Locale.ROOT, "%.2f%%", 100 * position.applyAsDouble(tick.value())),
                    "label",
                    tick.label(),
                    "zero",
                    tick.value() == 0))
        .toList();
  }

  private String path(Series series, Scale x, Scale y) {
    StringBuilder path = new StringBuilder();
    int start = 0;
    for (int end = 0; end <= series.x().length; end++) {
      if (end < series.x().length && shows(series, end)) {
        continue;
      }
      for (int i = start; i < end; i++) {
        boolean jump = i == start || series.isDots();
        point(
            path.append(jump ? 'M' : 'L'), x.position(series.x()[i]), y.position(series.high()[i]));
        // A stroke of no length shows as a dot, which also keeps a lone point visible.
        path.append(jump ? "h0" : "");
      }
      for (int i = end - 1; series.isBand() && i >= start; i--) {
        point(path.append('L'), x.position(series.x()[i]), y.position(series.y()[i]));
      }
      start = end + 1;
    }
    return path.toString();
  }

  private boolean shows(Series series, int i) {
    return xAxis.shows(series.x()[i])
        && yAxis.shows(series.high()[i])
        && !Double.isNaN(series.y()[i]);
  }

  private static void point(StringBuilder path, double x, double y) {
    path.append(Math.round(GRID * x)).append(' ').append(Math.round(GRID * (1 - y)));
  }
}
