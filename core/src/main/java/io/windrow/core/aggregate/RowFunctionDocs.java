package io.windrow.core.aggregate;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import io.windrow.core.function.Example;
import io.windrow.core.function.FunctionDoc;
import java.util.List;

/**
 * The reference's entries for the functions of a window that are no aggregates. The compiler builds
 * them from aggregates.
 */
final class RowFunctionDocs {
  private static final String ROWS = "x = 1, 2, 3";
  private static final String OFFLINE = " It runs offline only.";

  static final ImmutableList<FunctionDoc> ALL =
      ImmutableList.of(
          of(
              "lag at",
              "value [, offset [, default]]",
              "The value in the row that is `offset` rows before the current one, whatever the frame's bounds; 1 unless it is given. Without such a row it is the default. In the argument of an aggregate, `lag(x, 1) OVER w` is computed for each row of the frame, and `at(x, 0)` is the current row's x.",
              "lag(x, 1)",
              "2"),
          of(
              "lead",
              "value [, offset [, default]]",
              "As `lag`, for a later row." + OFFLINE,
              "lead(x, 1, 0)",
              "0"),
          of("row_number", "", "The row's place in its partition, from 1.", "row_number()", "3"),
          of(
              "rank",
              "",
              "The `row_number` of the first row with the same order values." + OFFLINE,
              "rank()",
              "3"),
          of(
              "dense_rank",
              "",
              "The number of different order values up to the row's." + OFFLINE,
              "dense_rank()",
              "3"),
          of(
              "percent_rank",
              "",
              "The rank on a scale from 0 to 1." + OFFLINE,
              "percent_rank()",
              "1.0"),
          of(
              "cume_dist",
              "",
              "The share of the partition's rows that do not come after the row's order values."
                  + OFFLINE,
              "cume_dist()",
              "1.0"),
          of(
              "ntile",
              "n",
              "Which of n nearly equal parts of its partition the row is in, from 1." + OFFLINE,
              "ntile(2)",
              "2"));

  private RowFunctionDocs() {}

  private static FunctionDoc of(
      String names, String parameters, String description, String example, String result) {
    List<String> all = Splitter.on(' ').splitToList(names);
    return new FunctionDoc(
        all,
        "Rows of a window",
        List.of(all.get(0) + "(" + parameters + ")"),
        description,
        new Example(example, result, ROWS));
  }
}
