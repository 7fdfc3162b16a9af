package io.windrow.core.aggregate;

import com.google.common.collect.Iterables;
import io.windrow.core.aggregate.state.Drawdown;
import io.windrow.core.aggregate.state.Sequence;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Example;
import io.windrow.core.function.scalar.Containers;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Aggregates that depend on the order of their rows. */
final class OrderAggregates {
  private static final String ROWS = "x = NULL, 8, 2, 4";
  private static final String PAIRS = "s = 'a:1,b:2', NULL, 'c:3'";
  private static final State ALL_VALUES = sequence(false, Long.MAX_VALUE);

  private OrderAggregates() {}

  static List<Declaration> all() {
    return List.of(
        Declaration.of(
            "first_value first",
            "value [, ignore_nulls]",
            "The value in the frame's oldest row.",
            new Example("first_value(x, true)", "8", ROWS),
            call -> edge(call, 1)),
        Declaration.of(
            "last_value last",
            "value [, ignore_nulls]",
            "The value in the frame's newest row.",
            new Example("last_value(x)", "4", ROWS),
            call -> edge(call, -1)),
        Declaration.of(
            "only",
            "value",
            "The value in the one row. It is NULL without a row, and an error with several, as a scalar subquery is.",
            new Example("only(x)", "8", "x = 8"),
            call ->
                call.givesBoxed(
                    sequence(true, 2), call.input(given -> true), OrderAggregates::only)),
        Declaration.of(
            "nth_value_where",
            "value, n, condition",
            "The value in the nth row that meets the condition: counted from the oldest when n is positive, and from the newest when it is negative.",
            new Example("nth_value_where(x, -2, x > 2)", "8", ROWS),
            call -> {
              Type type = call.input(given -> true);
              long place = call.wholeNumber();
              call.condition();
              return nth(call, type, true, place);
            }),
        Declaration.of(
            "array_concat_agg",
            "array",
            "The elements of all the arrays, from the oldest row on. An aggregate of an array with an OVER is computed over these.",
            new Example("array_concat_agg(split(s, ','))", "[a:1, b:2, c:3]", PAIRS),
            call ->
                call.givesBoxed(
                    ALL_VALUES,
                    call.input(ArrayType.class::isInstance),
                    OrderAggregates::elements)),
        Declaration.of(
            "drawdown",
            "number",
            "The greatest fall from a peak to a later value, as a share of the peak. Negative values are passed over.",
            new Example("drawdown(x)", "0.75", ROWS),
            call -> {
              call.input(ScalarType::isNumeric, ScalarType.DOUBLE);
              return call.givesBoxed(
                  new State("drawdown", Drawdown.Growing::new, Drawdown.Sliding::new),
                  ScalarType.DOUBLE,
                  state -> {
                    Drawdown.Run run = ((Drawdown) state).run();
                    return run.isEmpty() ? null : 1 - run.kept();
                  });
            }),
        Declaration.of(
            "ew_avg",
            "number, alpha",
            "The mean in which each value weighs `1 - alpha` times the next. Alpha is from 0 to 1; with 0 or NULL this is `avg`.",
            new Example("ew_avg(x, 0.5)", "4.0", ROWS),
            OrderAggregates::weightedMean),
        Declaration.of(
            "join fz_join",
            "string, delimiter",
            "Joins the strings, the newest first.",
            new Example("`join`(s, ';')", "c:3;a:1,b:2", PAIRS),
            call -> {
              call.input(type -> type == ScalarType.STRING);
              String delimiter = call.text();
              return call.givesBoxed(
                  ALL_VALUES,
                  ScalarType.STRING,
                  state -> Containers.join(parts(state, List::of), delimiter));
            }),
        Declaration.of(
            "window_split fz_window_split",
            "string, delimiter",
            "`split` of each string, the newest first, as one array.",
            new Example("window_split(s, ',')", "[c:3, a:1, b:2]", PAIRS),
            call -> split(call, false, (text, by) -> Containers.split(text, by.get(0)))),
        Declaration.of(
            "window_split_by_key fz_window_split_by_key",
            "string, delimiter, pair_delimiter",
            "`split_by_key` of each string, the newest first, as one array.",
            new Example("window_split_by_key(s, ',', ':')", "[c, a, b]", PAIRS),
            call ->
                split(call, true, (text, by) -> Containers.splitByKey(text, by.get(0), by.get(1)))),
        Declaration.of(
            "window_split_by_value fz_window_split_by_value",
            "string, delimiter, pair_delimiter",
            "`split_by_value` of each string, the newest first, as one array.",
            new Example("window_split_by_value(s, ',', ':')", "[3, 1, 2]", PAIRS),
            call ->
                split(
                    call,
                    true,
                    (text, by) -> Containers.splitByValue(text, by.get(0), by.get(1)))));
  }

  static State sequence(boolean keepsNulls, long place) {
    String id =
        (place == Long.MAX_VALUE ? "values" : "value " + place)
            + (keepsNulls ? "" : " without NULLs");
    return new State(
        id, () -> new Sequence.Growing(keepsNulls, place), () -> new Sequence.Sliding(keepsNulls));
  }

  private static Aggregation edge(Call call, long place) {
    Type type = call.input(given -> true);
    boolean ignoresNulls =
        call.remaining() > 0 && Objects.equals(call.constant(Boolean.class), true);
    return nth(call, type, !ignoresNulls, place);
  }

  static Aggregation nth(Call call, Type type, boolean keepsNulls, long place) {
    return call.givesBoxed(
        sequence(keepsNulls, place), type, state -> ((Sequence) state).nth(place));
  }

  private static @Nullable Object only(Accumulator state) {
    Sequence rows = (Sequence) state;
    if (Iterables.size(rows.oldestFirst()) > 1) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          "a subquery that stands for one value has found several rows; use an aggregate, or ORDER BY with LIMIT 1");
    }
    return rows.nth(1);
  }

  private static Aggregation weightedMean(Call call) {
    call.input(ScalarType::isNumeric, ScalarType.DOUBLE);
    Number alpha = call.constant(Number.class);
    double decay = alpha == null ? 1 : 1 - alpha.doubleValue();
    if (!(decay >= 0 && decay <= 1)) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT, "the alpha of ew_avg must be from 0 to 1");
    }
    if (decay == 1) {
      return call.givesBoxed(
          NumberAggregates.FLOATING_SUM,
          ScalarType.DOUBLE,
          state -> ((Counted) state).count() == 0 ? null : NumberAggregates.mean(state));
    }
    // Older values would weigh less than the least normal double, so they need not be kept.
    long reach = 1 + (long) (StrictMath.log(Double.MIN_NORMAL) / StrictMath.log(decay));
    return call.givesBoxed(
        sequence(false, -reach),
        ScalarType.DOUBLE,
        state -> {
          double sum = 0;
          double weights = 0;
          double weight = 1;
          for (Object value :
              Iterables.limit(
                  ((Sequence) state).newestFirst(), (int) Math.min(reach, Integer.MAX_VALUE))) {
            sum += weight * (Double) value;
            weights += weight;
            weight *= decay;
          }
          return weights == 0 ? null : sum / weights;
        });
  }

  private static Aggregation split(
      Call call, boolean pairs, BiFunction<String, List<String>, List<String>> splitter) {
    call.input(type -> type == ScalarType.STRING);
    List<String> delimiters = pairs ? List.of(call.text(), call.text()) : List.of(call.text());
    return call.givesBoxed(
        ALL_VALUES,
        new ArrayType(ScalarType.STRING),
        state -> parts(state, text -> splitter.apply(text, delimiters)));
  }

  private static List<String> parts(Accumulator strings, Function<String, List<String>> splitter) {
    List<String> parts = new ArrayList<>();
    ((Sequence) strings).newestFirst().forEach(text -> parts.addAll(splitter.apply((String) text)));
    return parts;
  }

  private static List<@Nullable Object> elements(Accumulator arrays) {
    List<@Nullable Object> elements = new ArrayList<>();
    for (Object array : ((Sequence) arrays).oldestFirst()) {
      elements.addAll((List<?>) array);
      Limits.checkAggregate(elements.size());
    }
    return elements;
  }
}
