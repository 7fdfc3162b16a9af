package io.windrow.core.aggregate;

import io.windrow.core.aggregate.state.IntegerSum;
import io.windrow.core.function.Example;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Aggregates of conditions. All read the sum of the booleans as 0 and 1. */
final class BoolAggregates {
  private static final String ROWS = "x = 1, NULL, 2, 6";

  private BoolAggregates() {}

  static List<Declaration> all() {
    return List.of(
        Declaration.of(
            "bool_and",
            "condition",
            "Whether all the values that are not NULL are true. NULL without any.",
            new Example("bool_and(x > 1)", "false", ROWS),
            call ->
                ofTrues(
                    call,
                    ScalarType.BOOL,
                    trues -> trues.count() == 0 ? null : trues.sum() == trues.count())),
        Declaration.of(
            "bool_or",
            "condition",
            "Whether any value is true. NULL if all are NULL.",
            new Example("bool_or(x > 1)", "true", ROWS),
            call ->
                ofTrues(
                    call, ScalarType.BOOL, trues -> trues.count() == 0 ? null : trues.sum() > 0)),
        Declaration.of(
            "count_if",
            "condition",
            "The number of rows that meet the condition, which is 0 over no rows.",
            new Example("count_if(x > 1)", "2", ROWS),
            call -> ofTrues(call, ScalarType.BIGINT, IntegerSum::sum)));
  }

  private static Aggregation ofTrues(
      Call call, Type type, Function<IntegerSum, @Nullable Object> result) {
    call.input(given -> given == ScalarType.BOOL);
    return call.givesBoxed(
        NumberAggregates.INTEGER_SUM, type, state -> result.apply((IntegerSum) state));
  }
}
