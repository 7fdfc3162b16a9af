package io.windrow.core.aggregate;

import io.windrow.core.aggregate.state.Decayed;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Example;
import io.windrow.core.row.ValueWriter;
import io.windrow.core.type.ScalarType;
import java.util.List;

/** Aggregates in which a row weighs less as it ages. See {@link Aggregates#needsTime}. */
final class DecayAggregates {
  private static final String ROWS = "x = 8, NULL, 4, 1";

  private DecayAggregates() {}

  static List<Declaration> all() {
    return List.of(
        Declaration.of(
            "decayed_sum",
            "number, half_life",
            "The sum in which a value counts half for each half-life by which its row is older than the current row. The half-life is an interval, or a positive whole number in the unit of the window's ORDER BY. Rows more than 1,024 half-lives older than the newest may be left out.",
            new Example("decayed_sum(x, 1)", "4.0", ROWS),
            call -> {
              call.input(ScalarType::isNumeric, ScalarType.DOUBLE);
              return decayed(call, false);
            }),
        Declaration.of(
            "decayed_count",
            "[value,] half_life",
            "`decayed_sum` of 1 for each row, or for each value that is not NULL. It is 0 over no rows.",
            new Example("decayed_count(x, 1)", "1.625", ROWS),
            call -> {
              if (call.remaining() > 2) {
                call.input(type -> true);
              }
              return decayed(call, true);
            }));
  }

  private static Aggregation decayed(Call call, boolean counts) {
    Number given = call.constant(Number.class);
    if (given == null
        || given instanceof Double
        || given instanceof Float
        || given.longValue() <= 0) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "a half-life must be an interval or a whole number, and more than 0");
    }
    long halfLife = given.longValue();
    call.input(type -> type == ScalarType.BIGINT);
    return call.gives(
        new State(
            (counts ? "decayed count " : "decayed sum ") + halfLife,
            () -> new Decayed.Growing(halfLife, counts),
            () -> new Decayed.Sliding(halfLife, counts)),
        ScalarType.DOUBLE,
        new AtCurrentTime(counts));
  }

  private record AtCurrentTime(boolean counts) implements Aggregation.Result {
    /** Only the result over no rows is the same at any time. */
    @Override
    public void write(Accumulator accumulator, ValueWriter out) {
      if (!((Decayed) accumulator).isEmpty()) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            "a decayed aggregate needs a current row; give it OVER a window with an ORDER BY");
      }
      write(accumulator, 0, out);
    }

    @Override
    public void write(Accumulator accumulator, long currentTime, ValueWriter out) {
      Decayed rows = (Decayed) accumulator;
      if (rows.isEmpty() && !counts) {
        out.writeNull();
      } else {
        out.writeDouble(rows.at(currentTime));
      }
    }
  }
}
