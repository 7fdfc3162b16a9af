package io.windrow.execution.frame;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Aggregation;
import io.windrow.core.aggregate.State;
import io.windrow.core.row.ValueWriter;
import io.windrow.execution.code.Feeder;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Aggregates that are computed together, over a frame or a group.
 *
 * @param states the accumulators, each shared by one or more results
 * @param add feeds an entry to growing accumulators. An entry is a row of just the columns in use
 * @param correlated whether an argument reads the current row, so that no state outlives it
 */
public record Aggregator(List<State> states, List<Result> results, Feeder add, boolean correlated) {
  public record Result(int state, Aggregation.Result reader) {}

  public Accumulator[] newGrowing() {
    return create(State::growing);
  }

  public Accumulator[] newSliding() {
    return create(State::sliding);
  }

  private Accumulator[] create(Function<State, Supplier<Accumulator>> kind) {
    Accumulator[] accumulators = new Accumulator[states.size()];
    for (int i = 0; i < accumulators.length; i++) {
      accumulators[i] = kind.apply(states.get(i)).get();
    }
    return accumulators;
  }

  public static void reset(Accumulator[] accumulators) {
    for (Accumulator accumulator : accumulators) {
      accumulator.reset();
    }
  }

  /** {@code time} is the order value of the row whose frame it is. A group has none. */
  public void write(Accumulator[] accumulators, long time, ValueWriter out) {
    for (int i = 0; i < results.size(); i++) {
      Result result = results.get(i);
      result.reader().write(accumulators[result.state()], time, out);
    }
  }
}
