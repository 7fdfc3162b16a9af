package io.windrow.core.aggregate;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import io.windrow.core.aggregate.state.BestRow;
import io.windrow.core.aggregate.state.Sequence;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Example;
import io.windrow.core.function.scalar.Strings;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Aggregates that give some of their values as they are: one, a few or all. */
final class PickAggregates {
  private static final String ROWS = "x = NULL, 8, 2, 4";
  private static final String SCORED = "c = 'a', 'b', 'c', 'd'; x = 5, 2, 9, 2";

  private PickAggregates() {}

  static List<Declaration> all() {
    return List.of(
        bestRow("arg_min min_by", "least", "b", true),
        bestRow("arg_max max_by", "greatest", "c", false),
        Declaration.of(
            "any_value",
            "value",
            "The oldest value that is not NULL.",
            new Example("any_value(x)", "8", ROWS),
            call -> OrderAggregates.nth(call, call.input(given -> true), false, 1)),
        Declaration.of(
            "nth_value",
            "value, n",
            "The value in the frame's nth row, counted from 1 at the oldest. NULL if there is no such row.",
            new Example("nth_value(x, 2)", "8", ROWS),
            call ->
                OrderAggregates.nth(
                    call, call.input(given -> true), true, Math.max(0, call.wholeNumber()))),
        Declaration.of(
            "list array_agg",
            "value",
            "The values as an array, the oldest first, NULLs included. NULL over no rows.",
            new Example("list(x)", "[NULL, 8, 2, 4]", ROWS),
            call ->
                call.givesBoxed(
                    OrderAggregates.sequence(true, Long.MAX_VALUE),
                    new ArrayType(call.input(given -> true)),
                    state -> {
                      List<@Nullable Object> values = ((Sequence) state).toList();
                      return values.isEmpty() ? null : values;
                    })),
        Declaration.of(
            "last_k",
            "value, n",
            "The n newest values that are not NULL as an array, the newest first. Empty over no rows.",
            new Example("last_k(x, 2)", "[4, 2]", ROWS),
            PickAggregates::newest),
        Declaration.of(
            "string_agg",
            "value [, delimiter]",
            "Joins the values that are not NULL as text, the oldest first, with commas or the delimiter. NULL without any.",
            new Example("string_agg(c, '-')", "a-b-c-d", SCORED),
            PickAggregates::joined));
  }

  private static Declaration bestRow(String names, String which, String result, boolean least) {
    return Declaration.of(
        names,
        "value, score",
        "The value in the row with the "
            + which
            + " score; on a tie, in the oldest. Rows in which either is NULL are passed over.",
        new Example(names.split(" ", -1)[0] + "(c, x)", result, SCORED),
        call -> {
          Type type = call.input(given -> true);
          call.input(Call::isScalar);
          return call.givesBoxed(
              new State(
                  which + " row",
                  () -> new BestRow.Growing(least),
                  () -> new BestRow.Sliding(least)),
              type,
              state -> ((BestRow) state).value());
        });
  }

  private static Aggregation newest(Call call) {
    Type type = call.input(given -> true);
    int count = (int) Math.max(0, Math.min(Integer.MAX_VALUE, call.wholeNumber()));
    if (count == 0) {
      throw new WindrowException(ErrorCode.INVALID_STATEMENT, "the n of last_k must be 1 or more");
    }
    return call.givesBoxed(
        OrderAggregates.sequence(false, -count),
        new ArrayType(type),
        state -> Lists.newArrayList(Iterables.limit(((Sequence) state).newestFirst(), count)));
  }

  private static Aggregation joined(Call call) {
    call.input(Call::isScalar, ScalarType.STRING);
    String delimiter = call.remaining() > 0 ? call.text() : ",";
    return call.givesBoxed(
        OrderAggregates.sequence(false, Long.MAX_VALUE),
        ScalarType.STRING,
        state -> {
          String[] parts =
              Streams.stream(((Sequence) state).oldestFirst())
                  .map(String.class::cast)
                  .toArray(String[]::new);
          return parts.length == 0 ? null : Strings.concatWs(delimiter, parts);
        });
  }
}
