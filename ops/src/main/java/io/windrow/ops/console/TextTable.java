package io.windrow.ops.console;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Splitter;
import io.windrow.core.function.scalar.Strings;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.ValueText;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A result as aligned columns, with numbers to the right. */
public final class TextTable {
  private TextTable() {}

  public static String of(List<Column> columns, List<List<@Nullable Object>> rows, ZoneId zone) {
    List<List<List<String>>> cells = new ArrayList<>();
    cells.add(columns.stream().map(column -> lines(column.name())).toList());
    rows.forEach(
        row ->
            cells.add(
                IntStream.range(0, columns.size())
                    .mapToObj(i -> lines(ValueText.of(row.get(i), columns.get(i).type(), zone)))
                    .toList()));
    int[] widths =
        IntStream.range(0, columns.size())
            .map(
                column ->
                    cells.stream()
                        .flatMap(row -> row.get(column).stream())
                        .mapToInt(Strings::charLength)
                        .max()
                        .orElse(0))
            .toArray();
    StringBuilder text = new StringBuilder();
    for (int row = 0; row < cells.size(); row++) {
      append(cells.get(row), columns, widths, text);
      if (row == 0) {
        text.append(Arrays.stream(widths).mapToObj("-"::repeat).collect(joining("  ")))
            .append('\n');
      }
    }
    return text.toString();
  }

  private static List<String> lines(String cell) {
    return Splitter.on('\n').splitToList(Console.printable(cell));
  }

  private static void append(
      List<List<String>> row, List<Column> columns, int[] widths, StringBuilder text) {
    int height = row.stream().mapToInt(List::size).max().orElse(0);
    for (int line = 0; line < height; line++) {
      StringJoiner joined = new StringJoiner("  ");
      for (int column = 0; column < widths.length; column++) {
        String cell = line < row.get(column).size() ? row.get(column).get(line) : "";
        String padding = " ".repeat(widths[column] - Strings.charLength(cell));
        joined.add(
            ScalarType.isNumeric(columns.get(column).type()) ? padding + cell : cell + padding);
      }
      text.append(joined.toString().stripTrailing()).append('\n');
    }
  }
}
