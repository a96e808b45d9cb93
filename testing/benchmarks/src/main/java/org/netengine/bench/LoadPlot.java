package org.netengine.bench;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.stream.DoubleStream;

/** Draws completion times over load, with their confidence intervals, as SVG. */
final class LoadPlot {
  private static final int LEFT = 70;
  private static final int RIGHT = 540;
  private static final int TOP = 20;
  private static final int BOTTOM = 290;
  private static final List<String> COLOURS = List.of("#d55e00", "#0072b2");

  private final StringBuilder svg = new StringBuilder();
  private final double step;
  private final double highest;

  private LoadPlot(double peak) {
    double power = Math.pow(10, Math.floor(Math.log10(peak / 6)));
    step =
        DoubleStream.of(1, 2, 5, 10)
            .map(it -> it * power)
            .filter(it -> peak / it <= 6)
            .findFirst()
            .orElseThrow();
    highest = Math.ceil(peak / step) * step;
  }

  /** Each of at most two series has the milliseconds for each load in percent. */
  static String of(Map<String, SortedMap<Integer, Estimate>> series) {
    LoadPlot plot =
        new LoadPlot(
            series.values().stream()
                .flatMap(it -> it.values().stream())
                .mapToDouble(it -> it.mean() + it.margin())
                .max()
                .orElseThrow());
    plot.add(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 560 340' width='560' font-family='sans-serif' font-size='13'>");
    plot.add("<rect width='560' height='340' fill='white'/>");
    plot.axes();
    int index = 0;
    for (Map.Entry<String, SortedMap<Integer, Estimate>> one : series.entrySet()) {
      plot.line(one.getKey(), one.getValue(), index++);
    }
    return plot.svg + "</svg>\n";
  }

  private void axes() {
    for (int tick = 0; tick * step <= highest; tick++) {
      add("<path d='M%d %.1fH%d' stroke='#ddd'/>", LEFT, y(tick * step), RIGHT);
      add(
          "<text x='%d' y='%.1f' text-anchor='end'>%.0f</text>",
          LEFT - 8, y(tick * step) + 4, tick * step);
    }
    for (int load = 20; load <= 100; load += 20) {
      add("<text x='%.1f' y='%d' text-anchor='middle'>%d%%</text>", x(load), BOTTOM + 18, load);
    }
    add("<text x='%.1f' y='%d' text-anchor='middle'>Load</text>", x(60), BOTTOM + 40);
    add(
        "<text transform='translate(18 %d) rotate(-90)' text-anchor='middle'>Mean completion time, ms</text>",
        (TOP + BOTTOM) / 2);
  }

  private void line(String name, SortedMap<Integer, Estimate> points, int index) {
    add("<g stroke='%1$s' fill='%1$s'>", COLOURS.get(index));
    StringJoiner corners = new StringJoiner(" ");
    points.forEach(
        (load, it) -> {
          double x = x(load) + 6 * index - 3;
          corners.add(String.format(Locale.ROOT, "%.1f,%.1f", x, y(it.mean())));
          add("<circle cx='%.1f' cy='%.1f' r='3'/>", x, y(it.mean()));
          add(
              "<path d='M%.1f %.1fh6m-3 0V%.1fm-3 0h6'/>",
              x - 3, y(it.mean() - it.margin()), y(it.mean() + it.margin()));
        });
    add("<polyline points='%s' fill='none' stroke-width='2'/>", corners);
    add(
        "<text x='%d' y='%d' stroke='none' font-weight='bold'>%s</text></g>",
        LEFT + 14, TOP + 18 + 17 * index, name);
  }

  private static double x(int load) {
    return LEFT + (RIGHT - LEFT) * (load - 10) / 100.0;
  }

  private double y(double millis) {
    return BOTTOM - (BOTTOM - TOP) * Math.max(0, millis) / highest;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void add(String element, Object... values) {
    svg.append(String.format(Locale.ROOT, element, values)).append('\n');
  }
}
