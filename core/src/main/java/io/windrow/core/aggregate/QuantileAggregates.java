package io.windrow.core.aggregate;

import io.windrow.core.aggregate.state.SortedNumbers;
import io.windrow.core.aggregate.state.SortedValues;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Example;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Exact quantiles. */
final class QuantileAggregates {
  private static final String ROWS = "x = 4, NULL, 1, 2, 3";
  private static final State SORTED_VALUES = State.of("sorted boxed values", SortedValues::new);

  private QuantileAggregates() {}

  /** Reads one quantile from a state that is not empty. */
  private interface Reader {
    Object read(Counted state, BigDecimal fraction);
  }

  static List<Declaration> all() {
    return List.of(
        Declaration.of(
            "quantile_cont",
            "number, fraction",
            "The exact quantile, interpolated between the two nearest values. The fraction is a constant from 0 to 1; an array of fractions gives an array.",
            new Example("quantile_cont(x, 0.25)", "1.75", ROWS),
            call ->
                quantiles(
                    call,
                    NumberAggregates.SORTED_NUMBERS,
                    call.input(ScalarType::isNumeric, ScalarType.DOUBLE),
                    QuantileAggregates::interpolated)),
        Declaration.of(
            "quantile_disc quantile",
            "value, fraction",
            "The least value that at least this fraction of the values do not exceed, in its own type. The fraction is a constant from 0 to 1; an array of fractions gives an array.",
            new Example("quantile_disc(x, 0.5)", "2", ROWS),
            call -> {
              Type type = call.input(Call::isScalar);
              return type == ScalarType.DOUBLE
                  ? quantiles(
                      call,
                      NumberAggregates.SORTED_NUMBERS,
                      type,
                      (state, fraction) -> ((SortedNumbers) state).at(rank(state, fraction)))
                  : quantiles(
                      call,
                      SORTED_VALUES,
                      type,
                      (state, fraction) -> ((SortedValues) state).at(rank(state, fraction)));
            }));
  }

  private static Aggregation quantiles(Call call, State state, Type type, Reader reader) {
    Object given = call.constant(Object.class);
    boolean several = given instanceof List;
    List<BigDecimal> fractions =
        given instanceof List<?> all
            ? all.stream().map(QuantileAggregates::fraction).toList()
            : List.of(fraction(given));
    return call.givesBoxed(
        state,
        several ? new ArrayType(type) : type,
        accumulator -> {
          Counted values = (Counted) accumulator;
          if (values.count() == 0) {
            return null;
          }
          return several
              ? fractions.stream().map(fraction -> reader.read(values, fraction)).toList()
              : reader.read(values, fractions.get(0));
        });
  }

  /** In decimal, as it was written: 0.55 of 100 values are 55, and in doubles a little more. */
  private static BigDecimal fraction(@Nullable Object given) {
    if (given instanceof Number number && number.doubleValue() >= 0 && number.doubleValue() <= 1) {
      return new BigDecimal(number.toString());
    }
    throw new WindrowException(
        ErrorCode.INVALID_STATEMENT,
        "the fraction of a quantile must be a number from 0 to 1, such as 0.95");
  }

  private static int rank(Counted values, BigDecimal fraction) {
    return Math.max(
        0,
        fraction
                .multiply(BigDecimal.valueOf(values.count()))
                .setScale(0, RoundingMode.CEILING)
                .intValue()
            - 1);
  }

  private static double interpolated(Counted state, BigDecimal fraction) {
    SortedNumbers values = (SortedNumbers) state;
    double place = (double) (values.count() - 1) * fraction.doubleValue();
    double low = values.at((int) place);
    double high = values.at((int) Math.ceil(place));
    double share = place - Math.floor(place);
    return share == 0 || low == high ? low : low * (1 - share) + high * share;
  }
}
