package io.windrow.core.aggregate;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Argument;
import io.windrow.core.function.Invocation;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.Signature;
import io.windrow.core.type.Type;
import java.lang.reflect.Method;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate over the elements of an array, as a scalar function: {@code distinct_count(split(s,
 * ','))}.
 */
public final class ListAggregates {
  private ListAggregates() {}

  /**
   * The aggregate of a call. Calls are equal when they say the same, so that they share generated
   * code.
   */
  public record Resolved(List<Object> identity, Aggregation aggregation, Method add) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Resolved that && identity.equals(that.identity);
    }

    @Override
    public int hashCode() {
      return identity.hashCode();
    }
  }

  /** The first argument is the array; the others are constants. */
  public static Invocation resolve(
      Aggregates aggregates, String name, List<Argument> arguments, ZoneId zone) {
    List<Argument> perElement = new ArrayList<>(arguments);
    perElement.set(0, Argument.of(((ArrayType) arguments.get(0).type()).element()));
    Aggregation aggregation = aggregates.resolve(name, perElement, zone);
    if (!aggregation.inputs().equals(List.of(0))
        || aggregation.condition() != Aggregation.NO_CONDITION) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          name + " needs several values of each row, so it cannot be applied to an array");
    }
    List<Type> types = new ArrayList<>(aggregation.argumentTypes());
    Method add =
        State.feedMethod(
            aggregation.state().growing().get().getClass(), "add", types.subList(0, 1));
    types.set(0, new ArrayType(types.get(0)));
    Method apply =
        Arrays.stream(ListAggregates.class.getMethods())
            .filter(method -> method.getName().equals("apply"))
            .findFirst()
            .orElseThrow();
    return new Invocation(
        aggregation.name(),
        apply,
        List.of(new Resolved(List.of(aggregation.name(), perElement, zone), aggregation, add)),
        types,
        aggregation.resultType(),
        Signature.NONE);
  }

  /** The constants were read when the call was resolved. */
  public static @Nullable Object apply(
      Resolved call, List<?> elements, @Nullable Object... constants) {
    Aggregation aggregation = call.aggregation();
    Accumulator accumulator = aggregation.state().growing().get();
    boolean acceptsNull =
        elements.stream().anyMatch(Objects::isNull) && State.acceptsNull(call.add(), 0);
    boolean boxed = !call.add().getParameterTypes()[0].isPrimitive();
    try {
      for (Object element : elements) {
        if (element != null || acceptsNull) {
          call.add()
              .invoke(
                  accumulator,
                  !boxed && element instanceof Boolean flag ? Long.valueOf(flag ? 1 : 0) : element);
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot call " + call.add(), e);
    }
    RowWriter result = new RowWriter(new RowLayout(List.of(aggregation.resultType())));
    aggregation.result().write(accumulator, result);
    return result.layout().get(result.finish(), 0, 0);
  }
}
