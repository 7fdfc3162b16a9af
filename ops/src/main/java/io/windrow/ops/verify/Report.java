package io.windrow.ops.verify;

import static java.util.stream.Collectors.joining;

import io.windrow.core.type.Column;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueText;
import io.windrow.ops.console.Console;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The differences between backfilled and served rows. Floating values are equal only if their bits
 * are.
 */
public final class Report {
  private static final int SHOWN_PER_FEATURE = 3;

  private final List<Column> columns;
  private final ZoneId zone;
  private final List<String> likelyCauses;
  private final List<String> unordered;
  private final long[] differences;
  private final List<List<String>> examples;
  private long backfilled;
  private long served;

  /** {@code unordered} has the reasons why the replay proves nothing, if there are any. */
  Report(List<Column> columns, ZoneId zone, List<String> likelyCauses, List<String> unordered) {
    this.unordered = unordered;
    this.columns = columns;
    this.zone = zone;
    this.likelyCauses = likelyCauses;
    differences = new long[columns.size()];
    examples = columns.stream().<List<String>>map(column -> new ArrayList<>()).toList();
  }

  /** The rows of each side for one row of the input, in any order. */
  void add(List<List<@Nullable Object>> offline, List<List<@Nullable Object>> online) {
    Iterator<List<@Nullable Object>> backfill = sorted(offline);
    Iterator<List<@Nullable Object>> requests = sorted(online);
    while (backfill.hasNext() || requests.hasNext()) {
      addRow(
          backfill.hasNext() ? backfill.next() : null, requests.hasNext() ? requests.next() : null);
    }
  }

  private static Iterator<List<@Nullable Object>> sorted(List<List<@Nullable Object>> rows) {
    return rows.size() == 1
        ? rows.iterator()
        : rows.stream().sorted(Comparator.comparing(Object::toString)).iterator();
  }

  /** The next row of each side, or null where that side has run out. */
  private void addRow(
      @Nullable List<@Nullable Object> offline, @Nullable List<@Nullable Object> online) {
    backfilled += offline == null ? 0 : 1;
    served += online == null ? 0 : 1;
    for (int i = 0; offline != null && online != null && i < columns.size(); i++) {
      if (!Objects.equals(offline.get(i), online.get(i)) && differences[i]++ < SHOWN_PER_FEATURE) {
        Type type = columns.get(i).type();
        examples
            .get(i)
            .add(
                "row "
                    + backfilled
                    + ": backfill "
                    + ValueText.of(offline.get(i), type, zone)
                    + ", served "
                    + ValueText.of(online.get(i), type, zone));
      }
    }
  }

  public boolean agrees() {
    return unordered.isEmpty() && isEqual();
  }

  private boolean isEqual() {
    return backfilled == served && Arrays.stream(differences).allMatch(count -> count == 0);
  }

  public String text() {
    if (isEqual()) {
      String counts =
          String.format(Locale.ROOT, "%,d rows, %,d values", served, served * columns.size());
      if (!unordered.isEmpty()) {
        return Console.printable(
            unordered.stream()
                .map(cause -> "Cause: " + cause + "\n")
                .collect(
                    joining(
                        "",
                        "Nothing is verified, since the rows cannot be put in the order in which they happened.\n",
                        "")));
      }
      return likelyCauses.isEmpty()
          ? "Serving and the backfill agree bit for bit: " + counts + ".\n"
          : "These rows show no difference (" + counts + "), but others can: see the warnings.\n";
    }
    StringBuilder text = new StringBuilder("Serving and the backfill differ.\n");
    if (backfilled != served) {
      text.append(
          String.format(
              Locale.ROOT,
              "The backfill has %,d rows, and %,d were served.%n",
              backfilled,
              served));
    }
    for (int i = 0; i < columns.size(); i++) {
      if (differences[i] > 0) {
        text.append(
            String.format(
                Locale.ROOT,
                "%s: %,d of %,d rows%n",
                columns.get(i).name(),
                differences[i],
                backfilled));
        examples.get(i).forEach(example -> text.append("  ").append(example).append('\n'));
      }
    }
    likelyCauses.forEach(cause -> text.append("Likely cause: ").append(cause).append('\n'));
    return Console.printable(text.toString());
  }
}
