package io.windrow.compiler.bind;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Constant;
import io.windrow.core.aggregate.Aggregates;
import io.windrow.core.aggregate.Aggregation;
import io.windrow.core.aggregate.ListAggregates;
import io.windrow.core.catalog.Item;
import io.windrow.core.error.Position;
import io.windrow.core.error.Suggestions;
import io.windrow.core.function.Argument;
import io.windrow.core.function.Casts;
import io.windrow.core.function.Coercions;
import io.windrow.core.function.Functions;
import io.windrow.core.function.Invocation;
import io.windrow.core.plugin.Plugins;
import io.windrow.core.plugin.UserAggregate;
import io.windrow.core.plugin.UserFunction;
import io.windrow.core.plugin.UserScalar;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds typed calls from bound arguments: it resolves overloads, casts, and folds constants. */
final class Calls {
  private final Functions functions = Functions.builtIn();
  private final Aggregates aggregates = Aggregates.builtIn();
  private final Environment environment;
  private final ZoneId zone;
  private final Pitfalls pitfalls;

  Calls(Environment environment) {
    this.environment = environment;
    zone = environment.zone();
    pitfalls = new Pitfalls(environment.warnings());
  }

  /**
   * A user's function comes before a built-in one, so that a new release cannot change what a
   * script means.
   */
  private Optional<UserFunction> user(String name, Position position) {
    return environment
        .catalog()
        .findItem(Item.Kind.FUNCTION, name)
        .map(item -> Errors.at(position, () -> environment.plugins().get(item)));
  }

  boolean isAggregate(String name) {
    return environment
        .catalog()
        .findItem(Item.Kind.FUNCTION, name)
        .map(Plugins::isAggregate)
        .orElse(aggregates.has(name));
  }

  /** Whether the name also, or only, stands for a function of one row's values. */
  boolean isScalar(String name) {
    return functions.has(name);
  }

  /**
   * A scalar function, an operator, a cast by type name, or an aggregate over a list's elements.
   */
  Expr scalar(String name, List<Expr> arguments, Position position) {
    if (name.equals("+")
        && arguments.size() == 1
        && ScalarType.isNumeric(arguments.get(0).type())) {
      return arguments.get(0);
    }
    UserFunction own = user(name, position).orElse(null);
    if (own instanceof UserScalar scalar) {
      return call(
          Errors.at(position, () -> scalar.resolve(describe(arguments), zone)),
          arguments,
          position);
    }
    if (own != null) {
      throw Errors.invalid(position, "a user's aggregate cannot be applied to an array");
    }
    if (name.equals("now") && arguments.isEmpty()) {
      return environment.now().read(position);
    }
    Optional<ScalarType> type = ScalarType.named(name);
    if (type.isPresent()) {
      if (arguments.size() != 1) {
        throw Errors.invalid(position, name + " takes one argument, the value to cast");
      }
      return cast(arguments.get(0), type.get(), position);
    }
    if (functions.has(name)) {
      boolean logical = name.equals("not") || name.equals("xor");
      List<Expr> given =
          logical
              ? arguments.stream().map(argument -> condition(argument, position)).toList()
              : arguments;
      return call(
          Errors.at(position, () -> functions.resolve(name, describe(given), zone)),
          given,
          position);
    }
    if (aggregates.has(name)) {
      return call(
          Errors.at(
              position, () -> ListAggregates.resolve(aggregates, name, describe(arguments), zone)),
          arguments,
          position);
    }
    List<String> known =
        Stream.concat(functions.names().stream(), aggregates.names().stream()).sorted().toList();
    throw Errors.invalid(
        position,
        "unknown function \""
            + name
            + "\""
            + OtherFunctions.wayToWrite(name)
                .map(way -> "; here, write " + way)
                .orElseGet(() -> Suggestions.didYouMean(name, known)));
  }

  /**
   * An aggregate over rows, whose result {@code symbols} names. {@code time} is a row's order
   * value, if it has one.
   */
  AggregateCall aggregate(AggregateUse use, @Nullable Expr time, Symbols symbols) {
    String name = use.name();
    Position position = use.position();
    List<Expr> arguments = new ArrayList<>(use.arguments());
    if (isBuiltIn(name) && aggregates.needsTime(name)) {
      if (time == null || time instanceof Constant) {
        throw Errors.invalid(
            position,
            name
                + " weighs rows by their age, so it needs a window with ORDER BY, or a subquery of the rows up to the outer row's time");
      }
      arguments.add(cast(time, ScalarType.BIGINT, position));
    }
    Aggregation aggregation =
        Errors.at(
            position,
            () ->
                user(name, position).orElse(null) instanceof UserAggregate own
                    ? own.resolve(describe(arguments))
                    : aggregates.resolve(name, describe(arguments), zone));
    return new AggregateCall(
            symbols.create(name, aggregation.resultType()),
            aggregation,
            cast(arguments, aggregation.argumentTypes(), position))
        .filtered(use.filter());
  }

  /** Whether no user's function has taken the name. */
  boolean isBuiltIn(String name) {
    return environment.catalog().findItem(Item.Kind.FUNCTION, name).isEmpty();
  }

  /** Whether it reads other rows of a window without being an aggregate. */
  boolean isRowFunction(String name) {
    return name.equals("lag")
        || name.equals("at")
        || (RowFunctions.NAMES.contains(name) && isBuiltIn(name));
  }

  Expr scalar(String name, Position position, Expr... arguments) {
    return scalar(name, List.of(arguments), position);
  }

  Expr cast(Expr value, Type type, Position position) {
    if (value.type().equals(type)) {
      return value;
    }
    if (value.type() == ScalarType.NULL) {
      return new Constant(null, type, value.signature());
    }
    Expr result =
        call(
            Errors.at(position, () -> Casts.resolve(value.type(), type, zone)),
            List.of(value),
            position);
    pitfalls.cast(value, result, position);
    return result;
  }

  /** As a condition, every value but zero and the empty string is true. */
  Expr condition(Expr value, Position position) {
    pitfalls.condition(value, position);
    if (value.type() == ScalarType.STRING) {
      return scalar("!=", List.of(value, new Constant("", ScalarType.STRING)), position);
    }
    return value.type() == ScalarType.DATE
        ? scalar("=", List.of(value, value), position)
        : cast(value, ScalarType.BOOL, position);
  }

  /** The one type that all the values can have; {@code what} names them in the error. */
  static Type commonType(List<Expr> values, String what, Position position) {
    Type common = ScalarType.NULL;
    for (Expr value : values) {
      Type soFar = common;
      common =
          Coercions.common(soFar, value.type())
              .orElseThrow(
                  () ->
                      Errors.invalid(
                          position,
                          what + " have no common type: " + soFar + " and " + value.type()));
    }
    return common;
  }

  private List<Expr> cast(List<Expr> values, List<Type> types, Position position) {
    return IntStream.range(0, values.size())
        .mapToObj(i -> cast(values.get(i), types.get(i), position))
        .toList();
  }

  private Expr call(Invocation function, List<Expr> arguments, Position position) {
    List<Expr> converted = cast(arguments, function.argumentTypes(), position);
    List<@Nullable Object> constants = new ArrayList<>();
    for (Expr argument : converted) {
      if (!(argument instanceof Constant constant)) {
        return new Expr.Call(function, converted);
      }
      constants.add(constant.value());
    }
    return Errors.at(
        position,
        () ->
            ConstantArithmetic.checked(
                function.name(),
                constants,
                new Constant(
                    function.invoke(constants), function.resultType(), function.signature())));
  }

  private static List<Argument> describe(List<Expr> arguments) {
    return arguments.stream()
        .map(
            argument ->
                argument instanceof Constant constant
                    ? new Argument(constant.type(), true, constant.value(), constant.signature())
                    : new Argument(argument.type(), false, null, argument.signature()))
        .toList();
  }
}
