package io.windrow.core.aggregate;

import io.windrow.core.aggregate.state.HigherMoments;
import io.windrow.core.aggregate.state.PairMoments;
import io.windrow.core.exact.ExactPairs;
import io.windrow.core.exact.ExactPowers;
import io.windrow.core.function.Example;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The shape of a distribution, and how two numbers go together. All come from exact sums. */
final class StatisticAggregates {
  private static final String PAIRS = "y = 1, 3, NULL, 2; x = 1, 2, 7, 3";
  private static final State PAIR_MOMENTS = State.of("pair moments", PairMoments::new);
  private static final State HIGHER_MOMENTS = State.of("higher moments", HigherMoments::new);

  private StatisticAggregates() {}

  static List<Declaration> all() {
    return List.of(
        ofPairs(
            "corr",
            "Pearson's correlation, over the rows in which neither is NULL. NaN if either is the same in all rows.",
            "0.5",
            1,
            ExactPairs::correlation),
        ofPairs(
            "covar_pop",
            "The covariance of a population.",
            "0.3333333333333333",
            1,
            sums -> sums.covariance(0)),
        ofPairs(
            "covar_samp",
            "The covariance of a sample. NULL for fewer than two pairs.",
            "0.5",
            2,
            sums -> sums.covariance(1)),
        ofPairs(
            "regr_slope",
            "The slope of the line of least squares. NaN if x is the same in all rows.",
            "0.5",
            1,
            ExactPairs::slope),
        ofPairs(
            "regr_intercept",
            "The y at which the line of least squares has an x of 0. NULL if x is the same in all rows.",
            "1.0",
            1,
            ExactPairs::intercept),
        ofPairs(
            "regr_r2",
            "The share of the variance of y that the line of least squares explains. NULL if x is the same in all rows, and otherwise 1 if y is.",
            "0.25",
            1,
            ExactPairs::determination),
        Declaration.of(
            "regr_count",
            "y, x",
            "The number of rows in which neither is NULL.",
            new Example("regr_count(y, x)", "3", PAIRS),
            call -> pairs(call, ScalarType.BIGINT, ExactPairs::count)),
        ofPowers(
            "skewness",
            "The skewness of a sample. NULL for fewer than three values, or if all are the same.",
            "2.0",
            ExactPowers::skewness),
        ofPowers(
            "kurtosis",
            "The excess kurtosis of a sample. NULL for fewer than four values, or if all are the same.",
            "4.0",
            ExactPowers::kurtosis));
  }

  private static Declaration ofPairs(
      String name,
      String description,
      String result,
      int fewest,
      Function<ExactPairs, @Nullable Object> statistic) {
    return Declaration.of(
        name,
        "y, x",
        description,
        new Example(name + "(y, x)", result, PAIRS),
        call ->
            pairs(
                call,
                ScalarType.DOUBLE,
                sums -> sums.count() < fewest ? null : statistic.apply(sums)));
  }

  private static Aggregation pairs(
      Call call, Type type, Function<ExactPairs, @Nullable Object> statistic) {
    call.input(ScalarType::isNumeric, ScalarType.DOUBLE);
    call.input(ScalarType::isNumeric, ScalarType.DOUBLE);
    return call.givesBoxed(
        PAIR_MOMENTS, type, state -> statistic.apply(((PairMoments) state).sums()));
  }

  private static Declaration ofPowers(
      String name,
      String description,
      String result,
      Function<ExactPowers, @Nullable Object> statistic) {
    return Declaration.of(
        name,
        "number",
        description,
        new Example(name + "(x)", result, "x = 1, 1, 1, 5"),
        call -> {
          call.input(ScalarType::isNumeric, ScalarType.DOUBLE);
          return call.givesBoxed(
              HIGHER_MOMENTS,
              ScalarType.DOUBLE,
              state -> statistic.apply(((HigherMoments) state).sums()));
        });
  }
}
