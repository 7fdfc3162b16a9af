package io.windrow.core.aggregate;

import com.google.common.collect.Iterables;
import io.windrow.core.aggregate.state.Count;
import io.windrow.core.aggregate.state.Extreme;
import io.windrow.core.aggregate.state.FloatingSum;
import io.windrow.core.aggregate.state.Greatest;
import io.windrow.core.aggregate.state.IntegerSum;
import io.windrow.core.aggregate.state.Moments;
import io.windrow.core.aggregate.state.SortedNumbers;
import io.windrow.core.function.Example;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;

/** Counts, sums, extremes and spreads. */
final class NumberAggregates {
  private static final String ROWS = "x = 1, NULL, 2, 6";

  static final State COUNT = State.of(Aggregation.COUNT_STATE, Count::new);
  static final State INTEGER_SUM = State.of("sum", IntegerSum::new);
  static final State FLOATING_SUM = State.of("exact sum", FloatingSum::new);
  static final State SORTED_NUMBERS = State.of("sorted values", SortedNumbers::new);
  private static final State MOMENTS = State.of("moments", Moments::new);

  private NumberAggregates() {}

  /**
   * Resolves an aggregate. It calls {@code afterValue} when it has read its value, which takes the
   * condition if there is one.
   */
  private interface Filterable extends BiFunction<Call, Runnable, Aggregation> {}

  static List<Declaration> all() {
    List<Declaration> all = new ArrayList<>();
    withWhere(
        all,
        "count",
        "value",
        "The number of values that are not NULL; with `*`, of rows.",
        "3",
        "2",
        NumberAggregates::count);
    withWhere(
        all,
        "sum",
        "number",
        "The sum. That of integers is a BIGINT; that of floating values is exact and rounded once. Booleans count as 0 and 1.",
        "9",
        "8",
        NumberAggregates::sum);
    withWhere(
        all,
        "avg mean",
        "number",
        "The sum divided by the count. Of booleans, the share that is true.",
        "3.0",
        "4.0",
        NumberAggregates::avg);
    withWhere(
        all,
        "min",
        "value",
        "The least value.",
        "1",
        "2",
        (call, afterValue) -> extreme(call, afterValue, true));
    withWhere(
        all,
        "max",
        "value",
        "The greatest value. NaN is greater than any number.",
        "6",
        "6",
        (call, afterValue) -> extreme(call, afterValue, false));
    all.add(
        spread(
            "var_samp variance",
            "The variance of a sample. NULL for fewer than two values.",
            "7.0",
            1,
            false));
    all.add(spread("var_pop", "The variance of a population.", "4.666666666666667", 0, false));
    all.add(
        spread(
            "stddev std stddev_samp",
            "The standard deviation of a sample. NULL for fewer than two values.",
            "2.6457513110645907",
            1,
            true));
    all.add(
        spread(
            "stddev_pop", "The standard deviation of a population.", "2.160246899469287", 0, true));
    all.add(
        Declaration.of(
            "median",
            "number",
            "The middle value, or the mean of the two in the middle.",
            new Example("median(x)", "2.0", ROWS),
            call -> {
              call.input(ScalarType::isNumeric, ScalarType.DOUBLE);
              return call.gives(
                  SORTED_NUMBERS,
                  ScalarType.DOUBLE,
                  unlessEmpty((state, out) -> out.writeDouble(((SortedNumbers) state).median())));
            }));
    return all;
  }

  private static void withWhere(
      List<Declaration> all,
      String names,
      String parameter,
      String description,
      String result,
      String filteredResult,
      Filterable resolver) {
    String name = names.split(" ", -1)[0];
    all.add(
        Declaration.of(
            names,
            parameter,
            description,
            new Example(name + "(x)", result, ROWS),
            call -> resolver.apply(call, () -> {})));
    all.add(
        Declaration.of(
            name + "_where",
            parameter + ", condition",
            "`" + name + "` over the rows that meet the condition.",
            new Example(name + "_where(x, x > 1)", filteredResult, ROWS),
            call -> resolver.apply(call, new Where(call))));
  }

  private record Where(Call call) implements Runnable {
    @Override
    public void run() {
      call.condition();
    }
  }

  private static Aggregation.Result unlessEmpty(Aggregation.Result result) {
    return (state, out) -> {
      if (((Counted) state).count() == 0) {
        out.writeNull();
      } else {
        result.write(state, out);
      }
    };
  }

  private static Aggregation count(Call call, Runnable afterValue) {
    if (call.remaining() > (afterValue instanceof Where ? 1 : 0)) {
      call.input(type -> true);
    }
    afterValue.run();
    return call.gives(
        COUNT, ScalarType.BIGINT, (state, out) -> out.writeLong(((Counted) state).count()));
  }

  private static Aggregation sum(Call call, Runnable afterValue) {
    Type type = call.input(given -> isNumberOrBool(given) || given == ScalarType.TIMESTAMP);
    afterValue.run();
    if (type == ScalarType.DOUBLE) {
      return call.gives(
          FLOATING_SUM,
          type,
          unlessEmpty((state, out) -> out.writeDouble(((FloatingSum) state).sum())));
    }
    if (type == ScalarType.FLOAT) {
      return call.gives(
          FLOATING_SUM,
          type,
          unlessEmpty((state, out) -> out.writeFloat(((FloatingSum) state).floatSum())));
    }
    return call.gives(
        INTEGER_SUM,
        type == ScalarType.TIMESTAMP ? type : ScalarType.BIGINT,
        unlessEmpty((state, out) -> out.writeLong(((IntegerSum) state).sum())));
  }

  private static Aggregation avg(Call call, Runnable afterValue) {
    boolean floating = ScalarType.isFloating(call.input(NumberAggregates::isNumberOrBool));
    afterValue.run();
    return call.gives(
        floating ? FLOATING_SUM : INTEGER_SUM,
        ScalarType.DOUBLE,
        unlessEmpty((state, out) -> out.writeDouble(mean(state))));
  }

  private static boolean isNumberOrBool(Type type) {
    return ScalarType.isNumeric(type) || type == ScalarType.BOOL;
  }

  static double mean(Accumulator sum) {
    return sum instanceof FloatingSum floating ? floating.mean() : ((IntegerSum) sum).mean();
  }

  private static Aggregation extreme(Call call, Runnable afterValue, boolean least) {
    ScalarType type = (ScalarType) call.input(Call::isScalar);
    afterValue.run();
    String id = least ? "min" : "max";
    if (type == ScalarType.STRING) {
      return call.givesBoxed(
          greatest(id, least, 1),
          type,
          state -> Iterables.getFirst(((Greatest) state).greatest(1), null));
    }
    return call.gives(
        new State(id, () -> new Extreme.Growing(least), () -> new Extreme.Sliding(least)),
        type,
        (state, out) -> {
          Extreme extreme = (Extreme) state;
          switch (extreme.isEmpty() ? ScalarType.NULL : type) {
            case NULL -> out.writeNull();
            case BOOL -> out.writeBoolean(extreme.asLong() != 0);
            case SMALLINT -> out.writeShort((short) extreme.asLong());
            case INT, DATE -> out.writeInt((int) extreme.asLong());
            case FLOAT -> out.writeFloat((float) extreme.asDouble());
            case DOUBLE -> out.writeDouble(extreme.asDouble());
            default -> out.writeLong(extreme.asLong());
          }
        });
  }

  /** The state for the {@code count} greatest or least boxed values. */
  static State greatest(String id, boolean least, long count) {
    Comparator<Object> ascending = ValueOrder::compare;
    Comparator<Object> order = least ? ascending.reversed() : ascending;
    return new State(
        id, () -> new Greatest.Growing(order, count), () -> new Greatest.Sliding(order));
  }

  private static Declaration spread(
      String names, String description, String result, int lost, boolean root) {
    return Declaration.of(
        names,
        "number",
        description,
        new Example(names.split(" ", -1)[0] + "(x)", result, ROWS),
        call -> {
          call.input(ScalarType::isNumeric);
          return call.givesBoxed(
              MOMENTS,
              ScalarType.DOUBLE,
              state -> {
                Moments moments = (Moments) state;
                return moments.count() <= lost
                    ? null
                    : root ? Math.sqrt(moments.variance(lost)) : moments.variance(lost);
              });
        });
  }
}
