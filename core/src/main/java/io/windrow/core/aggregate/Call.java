package io.windrow.core.aggregate;

import static java.util.stream.Collectors.joining;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Argument;
import io.windrow.core.function.scalar.Conversions;
import io.windrow.core.type.CNumbers;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueText;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One call of an aggregate while it is resolved. Reading an argument checks it and says what it is
 * for.
 */
final class Call {
  private final Declaration declaration;
  private final List<Argument> arguments;
  private final ZoneId zone;
  private final List<Type> types;
  private final List<Integer> inputs = new ArrayList<>();
  private int condition = Aggregation.NO_CONDITION;
  private int next;

  Call(Declaration declaration, List<Argument> arguments, ZoneId zone) {
    this.declaration = declaration;
    this.arguments = arguments;
    this.zone = zone;
    types = new ArrayList<>(arguments.stream().map(Argument::type).toList());
  }

  int remaining() {
    return arguments.size() - next;
  }

  private Argument take() {
    if (remaining() == 0) {
      throw mismatch();
    }
    return arguments.get(next++);
  }

  /**
   * The next argument is fed to the state, if it is of an accepted type. A bare NULL counts as an
   * INT.
   */
  Type input(Predicate<Type> accepted) {
    Type given = take().type();
    Type type = given == ScalarType.NULL ? ScalarType.INT : given;
    if (!accepted.test(type)) {
      throw mismatch();
    }
    return fedAs(type);
  }

  /** The same, cast to {@code type} first. */
  Type input(Predicate<Type> accepted, Type type) {
    input(accepted);
    types.set(next - 1, type);
    return type;
  }

  private Type fedAs(Type type) {
    types.set(next - 1, type);
    inputs.add(next - 1);
    return type;
  }

  /** Moves the last input to this place among them. */
  void feedLastAt(int place) {
    inputs.add(place, inputs.remove(inputs.size() - 1));
  }

  /** The next argument selects rows. */
  void condition() {
    take();
    condition = next - 1;
    types.set(condition, ScalarType.BOOL);
  }

  /** The next argument is a constant, or NULL. */
  <T> @Nullable T constant(Class<T> kind) {
    Argument argument = take();
    if (!argument.isConstant()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "argument " + next + " of " + declaration.form() + " must be a constant");
    }
    if (argument.value() != null && !kind.isInstance(argument.value())) {
      throw mismatch();
    }
    return kind.cast(argument.value());
  }

  long wholeNumber() {
    Number number = constant(Number.class);
    if (number == null || !ScalarType.isInteger(types.get(next - 1))) {
      throw mismatch();
    }
    return number.longValue();
  }

  String text() {
    String text = constant(String.class);
    if (text == null) {
      throw mismatch();
    }
    return text;
  }

  /** Prints values of a type as the aggregates that return text do. */
  Function<Object, String> printer(Type type) {
    ZoneId in = zone;
    if (ScalarType.isFloating(type)) {
      return value -> CNumbers.fixed(((Number) value).doubleValue());
    }
    return type == ScalarType.TIMESTAMP
        ? value -> Conversions.timestampToString(in, (Long) value)
        : value -> ValueText.of(value, type, in);
  }

  Aggregation gives(State state, Type resultType, Aggregation.Result result) {
    if (remaining() > 0) {
      throw mismatch();
    }
    return new Aggregation(
        declaration.names().get(0),
        List.copyOf(types),
        List.copyOf(inputs),
        condition,
        state,
        resultType,
        result);
  }

  /** For a result that is computed boxed. */
  Aggregation givesBoxed(
      State state, Type resultType, Function<Accumulator, @Nullable Object> result) {
    return gives(
        state,
        resultType,
        (accumulator, out) -> out.writeBoxed(result.apply(accumulator), resultType));
  }

  WindrowException mismatch() {
    String given =
        arguments.stream()
            .map(argument -> argument.type().toString())
            .collect(joining(", ", "(", ")"));
    return new WindrowException(
        ErrorCode.INVALID_STATEMENT, declaration.form() + " cannot be applied to " + given);
  }

  static boolean isScalar(Type type) {
    return type instanceof ScalarType;
  }
}
