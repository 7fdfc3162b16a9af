package io.windrow.benchmarks.kit;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Collections;
import java.util.Locale;

/** Markdown tables, shown as they are made. */
public final class Report {
  private final StringBuilder text = new StringBuilder();

  public void table(String... headings) {
    line(text.isEmpty() ? "" : "\n", headings);
    line("", Collections.nCopies(headings.length, "---").toArray(String[]::new));
  }

  /** Numbers get three significant digits. */
  public void row(Object... cells) {
    line(
        "",
        Arrays.stream(cells)
            .map(cell -> cell instanceof Number number ? number(number) : cell.toString())
            .toArray(String[]::new));
  }

  public static String number(Number value) {
    BigDecimal rounded = new BigDecimal(value.toString()).round(new MathContext(3));
    return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
  }

  /** A ratio beside the target that it should reach. */
  public static String atLeast(double ratio, double target) {
    return verdict(ratio, "at least", target, ratio >= target);
  }

  public static String atMost(double ratio, double target) {
    return verdict(ratio, "at most", target, ratio <= target);
  }

  private static String verdict(double ratio, String bound, double target, boolean met) {
    return number(ratio)
        + "× ("
        + bound
        + " "
        + BigDecimal.valueOf(target).stripTrailingZeros().toPlainString()
        + ": "
        + (met ? "met" : "**missed**")
        + ")";
  }

  private void line(String before, String... cells) {
    add(before + "| " + String.join(" | ", cells) + " |\n");
  }

  public void add(String markdown) {
    text.append(markdown);
    System.out.print(markdown);
  }

  public String text() {
    return text.toString();
  }
}
