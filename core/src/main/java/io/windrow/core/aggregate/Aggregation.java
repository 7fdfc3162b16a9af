package io.windrow.core.aggregate;

import io.windrow.core.row.ValueWriter;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.List;
import java.util.stream.Stream;

/**
 * A call of an aggregate, resolved for its argument types.
 *
 * @param name the aggregate's main name
 * @param argumentTypes what each argument is cast to
 * @param inputs the positions of the arguments that are fed to the state, in the order of its
 *     parameters. The others are the condition or constants
 * @param condition the position of the BOOL argument that selects rows, or {@link #NO_CONDITION}
 */
public record Aggregation(
    String name,
    List<Type> argumentTypes,
    List<Integer> inputs,
    int condition,
    State state,
    Type resultType,
    Result result) {
  public static final int NO_CONDITION = -1;

  /** The id of the state that only counts. Its result reads any {@link Counted} accumulator. */
  public static final String COUNT_STATE = "count";

  /** Reads an aggregate's value. Stateless and thread-safe. */
  @FunctionalInterface
  public interface Result {
    /** Writes one value of the result type, from the growing or the sliding accumulator. */
    void write(Accumulator accumulator, ValueWriter out);

    /** The same for a frame, whose current row has this order value. */
    default void write(Accumulator accumulator, long currentTime, ValueWriter out) {
      write(accumulator, out);
    }
  }

  /** This aggregate with one more argument, which selects its rows. It has no such argument yet. */
  public Aggregation withCondition() {
    return new Aggregation(
        name,
        Stream.concat(argumentTypes.stream(), Stream.of(ScalarType.BOOL)).toList(),
        inputs,
        argumentTypes.size(),
        state,
        resultType,
        result);
  }
}
