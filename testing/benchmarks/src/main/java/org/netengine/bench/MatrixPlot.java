package org.netengine.bench;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Traffic matrices side by side as an SVG picture, on one logarithmic scale. */
final class MatrixPlot {
  private static final int SIDE = 240;
  private static final int MARGIN = 44;
  private static final int TOP = 48;

  /** One for each power of ten of the bytes a second, from 10 up. */
  private static final List<String> SHADES =
      List.of("#deebf7", "#9ecae1", "#4292c6", "#08519c", "#08204b");

  private static final List<String> LABELS =
      List.of("under 0.1", "to 1", "to 10", "to 100", "more");

  private final StringBuilder shapes = new StringBuilder();
  private int left = MARGIN;

  /** Adds a matrix of bytes a second, with a row for each sender. */
  void add(String title, double between, double[][] matrix) {
    int step = SIDE / matrix.length;
    text(left, TOP - 26, "font-weight=\"bold\"", title);
    text(
        left,
        TOP - 8,
        "",
        String.format(Locale.ROOT, "%,.0f kB/s between engines", between / 1000));
    Map<String, StringBuilder> paths = new TreeMap<>();
    for (int from = 0; from < matrix.length; from++) {
      for (int to = 0; to < matrix.length; to++) {
        if (matrix[from][to] > 0) {
          int shade =
              Math.max(0, Math.min((int) Math.log10(matrix[from][to]) - 1, SHADES.size() - 1));
          paths
              .computeIfAbsent(SHADES.get(shade), unused -> new StringBuilder())
              .append(square(left + to * step, TOP + from * step, step));
        }
      }
    }
    paths.forEach((shade, path) -> draw(path, "fill=\"" + shade + "\""));
    draw(square(left, TOP, SIDE), "fill=\"none\" stroke=\"#999\"");
    text(
        left + SIDE / 2,
        TOP + SIDE + 16,
        "text-anchor=\"middle\"",
        "to engine 1 … " + matrix.length);
    text(
        -TOP - SIDE / 2,
        left - 7,
        "text-anchor=\"middle\" transform=\"rotate(-90)\"",
        "from engine " + matrix.length + " … 1");
    left += SIDE + MARGIN;
  }

  private static String square(int x, int y, int side) {
    return "M" + x + " " + y + "h" + side + "v" + side + "h-" + side + "z";
  }

  private void draw(CharSequence path, String style) {
    shapes.append("  <path " + style + " d=\"" + path + "\"/>\n");
  }

  private void text(int x, int y, String style, String words) {
    shapes.append("  <text x=\"" + x + "\" y=\"" + y + "\" " + style + ">" + words + "</text>\n");
  }

  /** Adds the legend, and gives the picture. */
  String svg() {
    int y = TOP + SIDE + 46;
    text(MARGIN, y, "", "kB a second, simulated:");
    for (int i = 0; i < SHADES.size(); i++) {
      int x = 220 + 100 * i;
      draw(square(x, y - 11, 13), "fill=\"" + SHADES.get(i) + "\"");
      text(x + 19, y, "", LABELS.get(i));
    }
    return "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 "
        + left
        + " "
        + (y + 14)
        + "\" font-family=\"sans-serif\" font-size=\"13\">\n  <title>Traffic between engines</title>\n"
        + "  <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        + shapes
        + "</svg>\n";
  }
}
