package io.windrow.core.plugin;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import io.windrow.api.function.SqlFunction;
import io.windrow.core.aggregate.Aggregation;
import io.windrow.core.aggregate.State;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Argument;
import io.windrow.core.function.Coercions;
import io.windrow.core.function.Functions;
import io.windrow.core.type.Type;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A user's aggregate. Its optional methods decide which accumulators stand for it. */
public final class UserAggregate implements UserFunction {
  private static final int MOST_ARGUMENTS = 3;

  private final String name;
  private final Constructor<?> constructor;
  final Method add;
  final Method result;
  final @Nullable Method merge;
  final @Nullable Method remove;
  private final List<Type> inputs;
  private final Type resultType;

  UserAggregate(String name, Class<?> type) throws NoSuchMethodException {
    this.name = name;
    SqlFunction declaration = type.getAnnotation(SqlFunction.class);
    checkArgument(
        declaration != null && List.of(declaration.names()).contains(name),
        "the class has no @SqlFunction with that name");
    constructor = type.getConstructor();
    List<Method> adds = methods(type, "add").toList();
    checkArgument(
        adds.size() == 1
            && adds.get(0).getParameterCount() >= 1
            && adds.get(0).getParameterCount() <= MOST_ARGUMENTS,
        "it needs one public method add, with one to three parameters");
    add = adds.get(0);
    result = type.getMethod("result");
    merge =
        methods(type, "merge")
            .filter(method -> List.of(method.getParameterTypes()).equals(List.of(type)))
            .findFirst()
            .orElse(null);
    remove =
        methods(type, "remove")
            .filter(method -> Arrays.equals(method.getParameterTypes(), add.getParameterTypes()))
            .findFirst()
            .orElse(null);
    inputs =
        Arrays.stream(add.getParameters())
            .map(parameter -> Functions.typeOf(parameter.getParameterizedType(), parameter))
            .toList();
    resultType = Functions.typeOf(result.getGenericReturnType(), result);
  }

  private static Stream<Method> methods(Class<?> type, String name) {
    return Arrays.stream(type.getMethods())
        .filter(method -> method.getName().equals(name) && !method.isBridge());
  }

  public Aggregation resolve(List<Argument> arguments) {
    if (arguments.size() != inputs.size()
        || IntStream.range(0, inputs.size())
            .anyMatch(
                i ->
                    Coercions.cost(arguments.get(i).type(), inputs.get(i))
                        == Coercions.IMPOSSIBLE)) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "\""
              + name
              + "\" cannot be applied to "
              + arguments.stream().map(Argument::type).toList()
              + "; it takes "
              + inputs);
    }
    State state =
        new State(
            "user " + name,
            () -> merge == null ? new UserState(this) : new UserState.Merging(this),
            () -> remove == null ? new UserState.Replaying(this) : new UserState.Retracting(this));
    return new Aggregation(
        name,
        inputs,
        IntStream.range(0, inputs.size()).boxed().toList(),
        Aggregation.NO_CONDITION,
        state,
        resultType,
        (accumulator, out) -> out.writeBoxed(((UserState) accumulator).result(), resultType));
  }

  Object create() {
    try {
      return constructor.newInstance();
    } catch (ReflectiveOperationException | LinkageError e) {
      throw UserFunction.failure(name, e);
    }
  }

  @Nullable Object call(@Nullable Method method, Object state, Object... arguments) {
    try {
      return requireNonNull(method).invoke(state, arguments);
    } catch (ReflectiveOperationException e) {
      throw UserFunction.failure(name, e);
    }
  }
}
