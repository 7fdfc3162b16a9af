package io.windrow.benchmarks.kit;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.function.DoubleFunction;

/**
 * Small line charts side by side, as SVG. Both axes are logarithmic, so a cost in proportion to the
 * work is parallel to the dashed line.
 */
public final class Plot {
  private static final int WIDTH = 250;
  private static final int HEIGHT = 220;
  private static final int MARGIN = 40;

  private final StringBuilder panels = new StringBuilder();
  private int count;

  public void add(String title, Map<Integer, Double> points) {
    double leastX = Collections.min(points.keySet());
    double leastY = Collections.min(points.values());
    double span =
        Math.log(
            Math.max(
                Collections.max(points.keySet()) / leastX,
                Collections.max(points.values()) / leastY));
    DoubleFunction<Long> x =
        value -> Math.round(MARGIN + (WIDTH - 2 * MARGIN) * Math.log(value / leastX) / span);
    DoubleFunction<Long> y =
        value ->
            Math.round(HEIGHT - MARGIN - (HEIGHT - 2 * MARGIN) * Math.log(value / leastY) / span);
    panels.append(
        "<g transform='translate("
            + WIDTH * count++
            + ")'>"
            + text(WIDTH / 2, 18, title)
            + "<path d='M"
            + MARGIN
            + ","
            + (HEIGHT - MARGIN)
            + "L"
            + (WIDTH - MARGIN)
            + ","
            + MARGIN
            + "' stroke='#aaa' stroke-dasharray='4'/>"
            + "<polyline fill='none' stroke='#1d6f5c' stroke-width='2' points='"
            + points.entrySet().stream()
                .map(point -> x.apply(point.getKey()) + "," + y.apply(point.getValue()))
                .collect(joining(" "))
            + "'/>");
    points.forEach(
        (size, value) ->
            panels.append(
                "<circle r='3' fill='#1d6f5c' cx='"
                    + x.apply(size)
                    + "' cy='"
                    + y.apply(value)
                    + "'/>"
                    + text(x.apply(size), y.apply(value) - 8, Report.number(value))
                    + text(x.apply(size), HEIGHT - 16, Report.number(size))));
    panels.append("</g>\n");
  }

  private static String text(long x, long y, String text) {
    return "<text x='" + x + "' y='" + y + "'>" + text + "</text>";
  }

  public void write(Path file) throws IOException {
    Files.writeString(
        file,
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 "
            + WIDTH * count
            + " "
            + HEIGHT
            + "' font-family='sans-serif' font-size='11' text-anchor='middle'>\n"
            + "<rect width='100%' height='100%' fill='white'/>\n"
            + panels
            + "</svg>\n");
  }
}
